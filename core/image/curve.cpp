#include "core/image/curve.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace pyrblur {
namespace {

// This curve is a straight toe joined to an offset power.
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

// This is the reference white of ITU-R BT.2408.
constexpr double kWhiteNits = 203;

// ITU-R BT.2100, table 4.
struct Pq {
  static constexpr double kM1 = 2610.0 / 16384;
  static constexpr double kM2 = 2523.0 / 32;
  static constexpr double kC1 = 3424.0 / 4096;
  static constexpr double kC2 = 2413.0 / 128;
  static constexpr double kC3 = 2392.0 / 128;
  static constexpr double kPeak = 10000 / kWhiteNits;

  static double to_linear(double stored) {
    if (stored > 1) return stored * kPeak;
    const double power = std::pow(stored, 1 / kM2);
    return kPeak * std::pow(std::max(power - kC1, 0.0) / (kC2 - kC3 * power), 1 / kM1);
  }
  static double to_stored(double linear) {
    if (linear > kPeak || linear == 0) return linear / kPeak;
    const double power = std::pow(linear / kPeak, kM1);
    return std::pow((kC1 + kC2 * power) / (1 + kC3 * power), kM2);
  }
};

// ITU-R BT.2100, table 5. The curve gives the scene's light, and the display raises its luminance to a power.
struct Hlg {
  static constexpr double kA = 0.17883277;
  static constexpr double kB = 0.28466892;
  static constexpr double kC = 0.55991073;
  static constexpr float kSystemGamma = 1.2F;
  static constexpr auto kPeak = static_cast<float>(1000 / kWhiteNits);

  static double to_linear(double stored) {
    return stored <= 0.5 ? stored * stored / 3 : (std::exp((stored - kC) / kA) + kB) / 12;
  }
  static double to_stored(double linear) {
    return linear <= 1.0 / 12 ? std::sqrt(3 * linear) : kA * std::log(12 * linear - kB) + kC;
  }

  // Returns a function that gives each pixel the luminance after * (before * luminance) ^ exponent.
  static RgbFunction raising(float before, float exponent, float after) {
    return [=](float* rgb, int pixels) {
      for (int pixel = 0; pixel < pixels; ++pixel, rgb += 3) {
        const float luminance = before * (0.2627F * rgb[0] + 0.678F * rgb[1] + 0.0593F * rgb[2]);
        const float gain = luminance > 1e-30F ? before * after * std::pow(luminance, exponent - 1) : 0;
        for (int c = 0; c < 3; ++c) rgb[c] *= gain;
      }
    };
  }
};

// This is kodak's usual conversion for 10 bits: 0.002 of density a step, on a negative of gamma 0.6.
struct FilmLog {
  static constexpr double kDecadesPerUnit = 1023 * 0.002 / 0.6;
  static constexpr double kWhite = 685.0 / 1023;
  static constexpr double kBlack = 95.0 / 1023;

  static double exposure(double stored) { return std::pow(10, (stored - kWhite) * kDecadesPerUnit); }
  static double to_linear(double stored) {
    return (exposure(stored) - exposure(kBlack)) / (1 - exposure(kBlack));
  }
  static double to_stored(double linear) {
    return kWhite + std::log10(std::lerp(exposure(kBlack), 1.0, linear)) / kDecadesPerUnit;
  }
};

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

Curve Curve::pq() { return Curve(Kind::pq); }
Curve Curve::film_log() { return Curve(Kind::film_log); }

Curve Curve::hlg(int component) {
  static const auto display = std::make_shared<const ColourTransform>(
      ColourTransform{Hlg::raising(1, Hlg::kSystemGamma, Hlg::kPeak),
                      Hlg::raising(1 / Hlg::kPeak, 1 / Hlg::kSystemGamma, 1)});
  return Curve(Kind::hlg).with_transform(display, component);
}

Curve Curve::with_transform(std::shared_ptr<const ColourTransform> transform, int component) const {
  Curve curve = *this;
  curve.component_ = transform ? component : 0;
  curve.transform_ = std::move(transform);
  return curve;
}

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
    case Kind::pq:
      return Pq::to_linear(stored);
    case Kind::hlg:
      return Hlg::to_linear(stored);
    case Kind::film_log:
      return FilmLog::to_linear(stored);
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
    case Kind::pq:
      return Pq::to_stored(linear);
    case Kind::hlg:
      return Hlg::to_stored(linear);
    case Kind::film_log:
      return FilmLog::to_stored(linear);
    case Kind::linear:
      break;
  }
  return linear;
}

bool Curve::operator==(const Curve& other) const {
  if (kind_ != other.kind_ || exponent_ != other.exponent_ || transform_ != other.transform_ ||
      component_ != other.component_)
    return false;
  return samples_ == other.samples_ || *samples_ == *other.samples_;
}

}  // namespace pyrblur
