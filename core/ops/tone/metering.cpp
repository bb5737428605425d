#include "core/ops/tone/metering.h"

#include "core/ops/tone/metering_proxy.h"

namespace pyrblur {
namespace {

// The bulk of the scene is compressed into this many stops. Local detail and the two ends of the curve add to
// that range.
constexpr double kDisplayStops = 4.5;
// These shares of the pixels are left out, as the darkest noise and the brightest lamps.
constexpr double kTailShare = 0.02;
constexpr double kLampShare = 0.0002;

// These are the commonest mean and local contrast of ordinary photographs, in 8-bit steps, after Yeganeh and
// Wang, "Objective Quality Assessment of Tone-Mapped Images" (2013).
constexpr double kUsualBrightness = 116;
constexpr double kUsualContrast = 16;
constexpr double kNightBrightness = 58;
constexpr double kLeastDetail = 0.8;
// A picture with less contrast is mostly plain areas, which have no detail to raise and no texture to hide a
// ripple.
constexpr double kPlainContrast = 5.5;
// More detail than this would bring out noise and roughen skin.
constexpr double kMostDetail = 1.7;
// Detail and compression both leave a ripple beside a strong edge, so each unit of one costs this much of the
// other.
constexpr double kDetailPerCompression = 2;
constexpr double kDetailAtHalfCompression = 1.3;

// The darkest 1% lies at the 8-bit value 12, unless the scene is hazy and has no black.
constexpr double kShadowShare = 0.01;
constexpr double kShadowLight = 12 / 255.0 / 12.92;
constexpr double kMostBlack = 0.05;
// A large, dark area is not shadow. By day, the darkest quarter reaches this light, and black takes at most a
// third of it.
constexpr double kDarkShare = 0.25;
constexpr double kLeastDarkLight = 0.018;
constexpr double kMostBlackOverDark = 0.5;
constexpr double kWhiteShare = 0.003;
constexpr double kLeastWhite = 1.2;
// A large, bright area stays well within the shoulder, where the ripple beside its edges does not show.
constexpr double kBrightShare = 0.3;
constexpr double kLeastWhiteOverBright = 8;
// At most kHighlightShare of the pixels may be brighter than kHighlightLight, however dark the rest is.
constexpr double kHighlightShare = 0.05;
constexpr double kHighlightLight = 1.8;

// A SceneRange holds statistics of the luminance in stops, over a sample of the pixels.
struct SceneRange {
  double low;
  double median;
  double mean;
  double high;
  double lamps;

  double compression() const { return 1 - kDisplayStops / std::max(high - low, kDisplayStops); }

  // Returns how much the scene looks like night, from 0 to 1. At night, most of a scene lies near its
  // darkest, far below the lamps.
  double night() const {
    // This measure, from -1 to 1, is from Reinhard, "Parameter Estimation for Photographic Tone Reproduction"
    // (2002).
    const double place = (2 * median - low - lamps) / std::max(lamps - low, 8.0);
    // A window is as far above its room as a lamp is above a night scene, but is large enough to set `high`.
    const double window = std::clamp((high - median - 7) / 1.5, 0.0, 1.0);
    return (1 - window) * std::clamp((-place - 0.5) / 0.45, 0.0, 1.0);
  }

  // Returns the lowest key allowed, in stops. A subject on a black ground must not lie so far above the key
  // as to pass for a sun. Only absolute luminance tells such a subject from a sun.
  double least_key() const { return high < 8 ? std::max(mean - 4, high - 10) : mean - 4; }
};

std::optional<SceneRange> range_of(const LogLuminance& luminance) {
  constexpr std::size_t kSamples = 1 << 16;
  const Image& stops = luminance.stops;
  // The stride is odd, so that a regular pattern is not sampled at one phase only.
  const std::size_t pace = stops.shape().pixels() / kSamples | 1;
  std::vector<float> samples;
  for (std::size_t index = 0; index < stops.shape().pixels(); index += pace) {
    const auto x = static_cast<int>(index % stops.width());
    const auto y = static_cast<int>(index / stops.width());
    if (luminance.is_seen(x, y)) samples.push_back(stops.row(y)[x]);
  }
  if (samples.empty()) return std::nullopt;
  SceneRange range{quantile(samples, kTailShare), quantile(samples, 0.5), 0,
                   quantile(samples, 1 - kTailShare), quantile(samples, 1 - kLampShare)};
  for (const double sample : samples)
    range.mean += std::clamp(sample, range.low, range.high) / static_cast<double>(samples.size());
  return range;
}

// Sets the black and the white that suit the proxy, and returns by how many stops it should be brighter.
double balance(const MeteringProxy& proxy, const LookChoice& choice, double night, Look& look,
               double& contrast) {
  const double brightness = std::lerp(kUsualBrightness, kNightBrightness, night);
  const double shadows = proxy.luminance_quantile(kShadowShare);
  const double dark = proxy.luminance_quantile(kDarkShare);
  const double whites = std::max(proxy.luminance_quantile(1 - kWhiteShare),
                                 kLeastWhiteOverBright * proxy.luminance_quantile(1 - kBrightShare));
  const double least_gain = std::max(1 - 2 * night, 0.0) * kLeastDarkLight / dark;
  const double most_gain = kHighlightLight / proxy.luminance_quantile(1 - kHighlightShare);
  double gain = 1;
  for (int round = 0; round < 4; ++round) {
    look.black = choice.black.value_or(std::clamp(gain * shadows * (gain * shadows / kShadowLight - 1), 0.0,
                                                  std::min(kMostBlack, kMostBlackOverDark * gain * dark)));
    look.white = choice.white.value_or(std::clamp(gain * whites, kLeastWhite, kMostWhite));
    const MeteringProxy::Statistics statistics = proxy.measure(look, gain);
    contrast = statistics.contrast;
    gain *= std::pow(brightness / std::max(statistics.brightness, 1.0), 2);
    gain = std::min(std::max(gain, least_gain), most_gain);
  }
  return std::log2(gain);
}

}  // namespace

Look LookChoice::unmetered(ToneOperator method) const {
  const Look plain;
  return {key.value_or(plain.key),
          compression.value_or(method == ToneOperator::reinhard ? 1 : plain.compression),
          detail.value_or(plain.detail), black.value_or(plain.black), white.value_or(plain.white)};
}

std::optional<Look> meter(ToneOperator method, const LookChoice& choice, ConstView image, const Layer& layer,
                          const LogLuminance& luminance) {
  const std::optional<SceneRange> range = range_of(luminance);
  if (!range) return std::nullopt;
  Look look = choice.unmetered(method);
  const double first_key = std::max(range->mean, range->least_key());
  look.key = std::exp2(first_key);
  if (method != ToneOperator::reinhard) look.compression = choice.compression.value_or(range->compression());
  // This share of a change in the key reaches the display. It is kept away from 0, where the key would have
  // to leave the scene's range.
  const double key_effect = method == ToneOperator::reinhard ? 0.8 : std::max(1 - look.compression, 0.3);
  double most_detail = std::clamp(
      kDetailAtHalfCompression + kDetailPerCompression * (0.5 - range->compression()), 1.0, kMostDetail);

  MeteringProxy proxy(image, layer);
  constexpr int kTrials = 3;
  for (int trial = 1; trial <= kTrials && !proxy.is_blank(); ++trial) {
    proxy.apply(method, look);
    double contrast = 0;
    const double stops =
        std::log2(look.key) - balance(proxy, choice, range->night(), look, contrast) / key_effect;
    look.key = std::exp2(std::clamp(stops, range->least_key(), first_key + 6));
    if (trial == 1)
      most_detail = std::lerp(1.0, most_detail, std::clamp(2 * (contrast / kPlainContrast - 1), 0.0, 1.0));
    if (trial < kTrials && !choice.detail)
      look.detail = std::clamp(look.detail * std::pow(kUsualContrast / std::max(contrast, 1.0), 1.5),
                               kLeastDetail, most_detail);
  }
  return look;
}

std::size_t metering_bytes(ToneOperator method, Shape shape) { return MeteringProxy::bytes(method, shape); }

Look typical_look(std::vector<Look> looks) {
  Look typical;
  const auto middle = looks.begin() + std::ssize(looks) / 2;
  for (const auto part : {&Look::key, &Look::compression, &Look::detail, &Look::black, &Look::white}) {
    std::nth_element(looks.begin(), middle, looks.end(),
                     [=](const Look& a, const Look& b) { return a.*part < b.*part; });
    typical.*part = (*middle).*part;
  }
  return typical;
}

}  // namespace pyrblur
