#pragma once

#include "core/ops/tone/tone_operators.h"

namespace pyrblur {

// Returns the value that `share` of the samples lie below. It reorders the samples.
double quantile(std::span<float> samples, double share);

// A MeteringProxy is a small copy of a picture, on which metering tries out looks. It is measured in
// scattered squares of pixels.
class MeteringProxy {
 public:
  static std::size_t bytes(ToneOperator method, Shape shape);
  MeteringProxy(ConstView image, const Layer& layer);

  // Returns true if the squares hold only black and transparent pixels. apply() must not be called then.
  bool is_blank() const { return samples_.empty(); }
  // Runs a tone operator on the proxy, up to but not including the display's curve.
  void apply(ToneOperator method, const Look& look);

  // Returns the luminance that `share` of the samples lie below, after apply().
  double luminance_quantile(double share) const;

  // Statistics are in steps of 8-bit sRGB.
  struct Statistics {
    double brightness;  // the mean of all samples
    double contrast;    // the mean of the squares' standard deviations
  };
  // Multiplies the result of apply() by `gain`, passes it through the look's display curve, and measures it.
  Statistics measure(const Look& look, double gain) const;

 private:
  struct Sample {
    int x;
    int y;
    float peak;  // the largest channel, as a multiple of the luminance
  };

  void add_square(ConstView small, const Layer& layer, Range columns, Range rows);

  LogLuminance luminance_;
  std::vector<Sample> samples_;
  std::vector<Range> squares_;  // each square's range in `samples_`
  std::vector<float> light_;    // each sample's luminance after apply()
};

}  // namespace pyrblur
