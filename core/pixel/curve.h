#pragma once

#include <memory>
#include <vector>

#include "core/pixel/colour_transform.h"

namespace pyrblur {

// A rising transfer curve between one channel's stored values, from 0 to 1, and linear light, in which white
// paper is 1. Cheap to copy.
class Curve {
 public:
  Curve() = default;  // linear
  static Curve srgb();
  static Curve rec709();
  static Curve gamma(double exponent);  // linear = stored ^ exponent
  // Linear light at evenly spaced stored values from 0 to 1, as read from an ICC profile.
  static Curve sampled(std::vector<float> linear);
  // ITU-R BT.2100, with 203 nits as 1. HLG is as a display of 1000 nits shows it, which couples the channels.
  static Curve pq();
  static Curve hlg(int component);
  // Printing density, as in Cineon files.
  static Curve film_log();

  // The same curve for red, green or blue, with `transform` on its linear side.
  Curve with_transform(std::shared_ptr<const ColourTransform> transform, int component) const;
  Curve without_transform() const { return with_transform(nullptr, 0); }
  const std::shared_ptr<const ColourTransform>& transform() const { return transform_; }
  int component() const { return component_; }

  // These leave the coupling out. Beyond [0, 1] a curve continues upwards, and downwards as an odd function.
  double to_linear(double stored) const;
  double to_stored(double linear) const;
  // The light of the highest stored value.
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
