#pragma once

#include "core/error.h"
#include "core/io/metadata/description.h"
#include "core/io/options.h"

namespace pyrblur::io {

// Describes how a part's stored colour values map to the floats that are processed, together with the file's
// colour tag.
struct ColourCoding {
  // There is one transfer curve for all colour channels, or one per channel.
  std::vector<Curve> curves{Curve()};
  ColourTag tag;
  // This is set if `curves` only approximate an ICC profile that is made of lookup tables. It converts the
  // floats to the profile's exact linear light.
  RgbFunction correction;
  bool is_float = false;
  bool as_stored = false;  // The floats are the stored values, whatever the tag says.
  // Integer outputs keep this transfer curve even if their format cannot declare it.
  bool holds_curve = false;

  const Curve& curve(std::size_t colour_channel) const {
    return curves[colour_channel < curves.size() ? colour_channel : 0];
  }
  Primaries primaries() const { return tag.primaries.value_or(kSrgbPrimaries); }
};

// Returns the transfer curves of `space`: one for all colour channels, or one per channel. An ICC profile in
// the tag is ignored.
std::vector<Curve> curves_of(const NamedSpace& space);

// Decides how to decode the colour of an input part. `colours` is the number of colour channels in the main
// layer.
ColourCoding input_colour(const Description& part, int colours, const ReadOptions& options,
                          Warnings& warnings);

}  // namespace pyrblur::io
