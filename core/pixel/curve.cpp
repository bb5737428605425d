#include "core/pixel/curve.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace pyrblur {
namespace {

// A straight toe joined to an offset power.
struct ToePower {
  double slope;
  double offset;
  double exponent;
  double toe_end;  // as a stored value

  double to_linear(double stored) const {
    return stored <= toe_end ? stored / slope : std::pow((stored + offset) / (1 + offset), exponent);
  }
  double to_stored(double linear) const {
    return linear <= toe_end / slope ? linear * slope
                                     : (1 + offset) * std::pow(linear, 1 / exponent) - offset;
  }
};

constexpr ToePower kSrgb{12.92, 0.055, 2.4, 0.04045};  // IEC 61966-2-1
// ITU-R BT.709, with its constants to the digits that make the two pieces meet.
constexpr ToePower kRec709{4.5, 0.09929682680944, 1 / 0.45, 4.5 * 0.018053968510807};

double interpolate(const std::vector<float>& samples, double stored) {
  if (stored >= 1) return stored * samples.back();
  const double position = stored * static_cast<double>(samples.size() - 1);
  const auto index = static_cast<std::size_t>(position);
  return std::lerp<double>(samples[index], samples[index + 1], position - static_cast<double>(index));
}

double invert(const std::vector<float>& samples, double linear) {
  if (linear >= samples.back()) return linear / samples.back();
  const auto above = std::lower_bound(samples.begin(), samples.end(), linear);
  if (above == samples.begin()) return 0;
  const double fraction = (linear - above[-1]) / (double{*above} - above[-1]);
  return (static_cast<double>(above - samples.begin() - 1) + fraction) /
         static_cast<double>(samples.size() - 1);
}

}  // namespace

Curve Curve::srgb() { return Curve(Kind::srgb); }
Curve Curve::rec709() { return Curve(Kind::rec709); }

Curve Curve::gamma(double exponent) {
  if (!(exponent > 0) || !std::isfinite(exponent)) throw Error("a gamma must be a positive number");
  Curve curve(exponent == 1 ? Kind::linear : Kind::gamma);
  curve.exponent_ = exponent;
  return curve;
}

Curve Curve::sampled(std::vector<float> linear) {
  // Measured curves dip here and there, and only one that never falls can be inverted.
  float highest = 0;
  for (float& value : linear) value = highest = std::isfinite(value) ? std::max(highest, value) : highest;
  if (linear.size() < 2 || linear.front() == linear.back()) throw Error("a transfer curve must rise");
  Curve curve(Kind::sampled);
  curve.samples_ = std::make_shared<const std::vector<float>>(std::move(linear));
  return curve;
}

double Curve::to_linear(double stored) const {
  if (!std::isfinite(stored)) return stored;
  if (stored < 0) return -to_linear(-stored);
  switch (kind_) {
    case Kind::srgb:
      return kSrgb.to_linear(stored);
    case Kind::rec709:
      return kRec709.to_linear(stored);
    case Kind::gamma:
      return std::pow(stored, exponent_);
    case Kind::sampled:
      return interpolate(*samples_, stored);
    case Kind::linear:
      break;
  }
  return stored;
}

double Curve::to_stored(double linear) const {
  if (!std::isfinite(linear)) return linear;
  if (linear < 0) return -to_stored(-linear);
  switch (kind_) {
    case Kind::srgb:
      return kSrgb.to_stored(linear);
    case Kind::rec709:
      return kRec709.to_stored(linear);
    case Kind::gamma:
      return std::pow(linear, 1 / exponent_);
    case Kind::sampled:
      return invert(*samples_, linear);
    case Kind::linear:
      break;
  }
  return linear;
}

bool Curve::operator==(const Curve& other) const {
  if (kind_ != other.kind_ || exponent_ != other.exponent_) return false;
  return samples_ == other.samples_ || *samples_ == *other.samples_;
}

}  // namespace pyrblur
