#pragma once

#include "core/error.h"
#include "core/io/codecs/description.h"
#include "core/io/format_table.h"
#include "core/io/options.h"

namespace pyrblur::io {

// How a part's stored colour relates to the floats that are processed, and the tag that says so.
struct ColourCoding {
  std::vector<Curve> curves{Curve()};  // one for all colour channels, or one each
  ColourTag tag;
  bool is_float = false;
  bool as_stored = false;   // the floats are the stored values, whatever the tag says
  bool overridden = false;  // by ReadOptions::input_space

  const Curve& curve(std::size_t colour_channel) const {
    return curves[colour_channel < curves.size() ? colour_channel : 0];
  }
};

// `colours` is the number of colour channels in the main layer.
ColourCoding input_colour(const Description& part, int colours, const ReadOptions& options,
                          Warnings& warnings);

struct ColourTarget {
  const Format& format;
  bool same_format = false;
  bool same_channels = false;  // grey stays grey, or RGB stays RGB
  bool is_rgb = false;
  bool is_float = false;
  bool is_linear = false;  // the format has no curve, even for these integers
  bool strip = false;
};

// The input's coding where the output can say so, and otherwise what readers assume: sRGB, or linear floats.
ColourCoding output_colour(const ColourCoding& input, const ColourTarget& target, Warnings& warnings);

}  // namespace pyrblur::io
