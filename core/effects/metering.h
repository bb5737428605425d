#pragma once

#include <optional>

#include "core/effects/tone_operators.h"

namespace pyrblur {

// The parts of a look that the user has chosen. With a key, nothing is metered.
struct LookChoice {
  std::optional<double> key;
  std::optional<double> compression;
  std::optional<double> detail;
  std::optional<double> black;
  std::optional<double> white;

  static LookChoice of(const Look& look) {
    return {look.key, look.compression, look.detail, look.black, look.white};
  }
  // What is not chosen has the operator's plain value.
  Look unmetered(ToneOperator method) const;
};

// Chooses the rest of the look by trials on a small copy of the picture. Black and transparent pixels do not
// count; if there are no others, it returns nothing.
std::optional<Look> meter(ToneOperator method, const LookChoice& choice, ConstView image, const Layer& layer,
                          const LogLuminance& luminance);
std::size_t metering_bytes(ToneOperator method, Shape shape);

// One look for all the pictures that were metered to these, which may not be none.
Look typical_look(std::vector<Look> looks);

}  // namespace pyrblur
