#pragma once

#include "core/image/picture.h"
#include "core/io/colour.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

struct ColourTarget {
  const Format& format;
  const WriteOptions& options;
  bool same_format = false;
  bool same_channels = false;  // grey stays grey, or RGB stays RGB
  bool is_grey = false;
  bool is_float = false;
  bool is_linear = false;  // even integers get no curve
};

// Whether an output would have the PQ or HLG of its input, if it were integer.
bool keeps_hdr_curve(const ColourCoding& input, const Picture& picture, const Format& format,
                     const WriteOptions& options);

// The space that the options name, or the input's where the output can say so, or else what readers assume:
// sRGB, or linear floats. Its curves take the floats of `picture`, and so include any change of primaries.
ColourCoding output_colour(const ColourCoding& input, const Picture& picture, const ColourTarget& target,
                           Warnings& warnings);

}  // namespace pyrblur::io
