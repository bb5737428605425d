#pragma once

#include <memory>
#include <vector>

#include "core/image/colour_transform.h"

namespace pyrblur {

// A Curve is a rising transfer function between one channel's stored values, from 0 to 1, and linear light,
// in which white paper is 1. It is cheap to copy.
class Curve {
 public:
  Curve() = default;  // linear
  static Curve srgb();
  static Curve rec709();
  static Curve gamma(double exponent);  // linear = stored ^ exponent
  // Returns a curve from a table of linear light at evenly spaced stored values from 0 to 1, as read from an
  // ICC profile.
  static Curve sampled(std::vector<float> linear);
  // PQ and HLG follow ITU-R BT.2100, with 203 nits as 1. HLG is decoded as a display of 1000 nits shows it,
  // which takes a colour transform.
  static Curve pq();
  static Curve hlg(int component);
  // Returns the logarithmic curve of printing density, as in Cineon files.
  static Curve film_log();

  // Returns this curve with `transform` attached on its linear side. `component` is 0, 1 or 2 for red, green
  // or blue.
  Curve with_transform(std::shared_ptr<const ColourTransform> transform, int component) const;
  Curve without_transform() const { return with_transform(nullptr, 0); }
  const std::shared_ptr<const ColourTransform>& transform() const { return transform_; }
  int component() const { return component_; }

  // These two functions apply the curve without its colour transform. Beyond [0, 1] a curve continues
  // upwards, and downwards as an odd function.
  double to_linear(double stored) const;
  double to_stored(double linear) const;
  // Returns the linear light of the highest stored value.
  double peak() const { return kind_ == Kind::pq || kind_ == Kind::film_log ? to_linear(1) : 1; }

  bool is_linear() const { return kind_ == Kind::linear && (!transform_ || transform_->is_linear); }
  bool operator==(const Curve& other) const;

 private:
  enum class Kind { linear, srgb, rec709, gamma, sampled, pq, hlg, film_log };
  explicit Curve(Kind kind) : kind_(kind) {}

  Kind kind_ = Kind::linear;
  double exponent_ = 1;
  std::shared_ptr<const std::vector<float>> samples_;
  std::shared_ptr<const ColourTransform> transform_;
  int component_ = 0;
};

}  // namespace pyrblur
