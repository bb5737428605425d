#pragma once

#include <memory>
#include <vector>

namespace pyrblur {

// A transfer curve between stored values and linear light, rising from 0 to 1. Cheap to copy.
class Curve {
 public:
  Curve() = default;  // linear
  static Curve srgb();
  static Curve rec709();
  static Curve gamma(double exponent);  // linear = stored ^ exponent
  // Linear light at evenly spaced stored values from 0 to 1, as read from an ICC profile.
  static Curve sampled(std::vector<float> linear);

  // Beyond [0, 1] a curve continues upwards, and downwards as an odd function.
  double to_linear(double stored) const;
  double to_stored(double linear) const;

  bool is_linear() const { return kind_ == Kind::linear; }
  bool operator==(const Curve& other) const;

 private:
  enum class Kind { linear, srgb, rec709, gamma, sampled };
  explicit Curve(Kind kind) : kind_(kind) {}

  Kind kind_ = Kind::linear;
  double exponent_ = 1;
  std::shared_ptr<const std::vector<float>> samples_;
};

}  // namespace pyrblur
