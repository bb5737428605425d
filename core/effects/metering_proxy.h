#pragma once

#include "core/effects/tone_operators.h"

namespace pyrblur {

// The value that this share of the samples lies below. It reorders them.
double quantile(std::span<float> samples, double share);

// A small copy of a picture, on which looks are tried. It is read in scattered squares.
class MeteringProxy {
 public:
  static std::size_t bytes(ToneOperator method, Shape shape);
  MeteringProxy(ConstView image, const Layer& layer);

  // True if nothing can be seen in the squares. It cannot be exposed then.
  bool is_blank() const { return samples_.empty(); }
  // Runs an operator, up to but not including the display's curve.
  void apply(ToneOperator method, const Look& look);

  // The luminance that this share of the print lies below.
  double luminance_quantile(double share) const;

  // In steps of 8-bit sRGB.
  struct Statistics {
    double brightness;  // the mean
    double contrast;    // the mean of the squares' standard deviations
  };
  // With `gain` times the light, through the look's curve.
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
  std::vector<Range> squares_;  // of those
  std::vector<float> light_;    // of each spot
};

}  // namespace pyrblur
