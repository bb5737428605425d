#pragma once

#include "core/error.h"
#include "core/io/codecs/description.h"
#include "core/io/options.h"

namespace pyrblur::io {

// How a part's stored colour relates to the floats that are processed, and the tag that says so.
struct ColourCoding {
  std::vector<Curve> curves{Curve()};  // one for all colour channels, or one each
  ColourTag tag;
  // Turns the floats into true light, where the curves only approximate a profile made of tables.
  RgbFunction correction;
  bool is_float = false;
  bool as_stored = false;    // the floats are the stored values, whatever the tag says
  bool holds_curve = false;  // integer outputs keep it even if they cannot say so

  const Curve& curve(std::size_t colour_channel) const {
    return curves[colour_channel < curves.size() ? colour_channel : 0];
  }
  Primaries primaries() const { return tag.primaries.value_or(kSrgbPrimaries); }
};

// One for all colour channels, or one each. The tag's profile is not looked at.
std::vector<Curve> curves_of(const NamedSpace& space);

// `colours` is the number of colour channels in the main layer.
ColourCoding input_colour(const Description& part, int colours, const ReadOptions& options,
                          Warnings& warnings);

}  // namespace pyrblur::io
