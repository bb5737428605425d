#pragma once

#include "core/image/picture.h"
#include "core/io/colour.h"
#include "core/io/format_table.h"

namespace pyrblur::io {

// Describes the output for which a colour coding is chosen.
struct ColourTarget {
  const FileFormat& format;
  const WriteOptions& options;
  bool same_format = false;
  bool same_channels = false;  // Grey stays grey, or RGB stays RGB.
  bool is_grey = false;
  bool is_float = false;
  bool is_linear = false;  // Even integer samples are stored without a transfer curve.
};

// Returns whether an output with integer samples would keep the PQ or HLG curve of its input.
bool keeps_hdr_curve(const ColourCoding& input, const Picture& picture, const FileFormat& format,
                     const WriteOptions& options);

// Chooses an output's colour space. The first choice is the space that the options name. The second is the
// input's space, if the output can declare it. The last is what readers assume: sRGB, or linear for floats.
// The returned curves apply to the floats of `picture`, so they include any change of primaries.
ColourCoding output_colour(const ColourCoding& input, const Picture& picture, const ColourTarget& target,
                           Warnings& warnings);

}  // namespace pyrblur::io
