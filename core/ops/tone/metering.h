#pragma once

#include <optional>

#include "core/ops/tone/tone_operators.h"

// Metering chooses the tone-mapping settings (a Look) that suit a picture, as a camera chooses its exposure.
namespace pyrblur {

// A LookChoice holds the parts of a Look that the user has chosen. meter() ignores the key, so its caller
// must not meter a scene whose key was chosen.
struct LookChoice {
  std::optional<double> key;
  std::optional<double> compression;
  std::optional<double> detail;
  std::optional<double> black;
  std::optional<double> white;

  static LookChoice of(const Look& look) {
    return {look.key, look.compression, look.detail, look.black, look.white};
  }
  // Returns the Look in which every part that was not chosen has the operator's default.
  Look unmetered(ToneOperator method) const;
};

// Chooses the rest of the Look by trials on a small copy of the picture. Black and transparent pixels do not
// count. Returns nothing if there are no other pixels.
std::optional<Look> meter(ToneOperator method, const LookChoice& choice, ConstView image, const Layer& layer,
                          const LogLuminance& luminance);
std::size_t metering_bytes(ToneOperator method, Shape shape);

// Returns one Look for several pictures, made of the median of each setting. `looks` must not be empty.
Look typical_look(std::vector<Look> looks);

}  // namespace pyrblur
