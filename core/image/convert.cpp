#include "core/image/convert.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "core/image/sample_kernels.h"

namespace pyrblur {

// ConversionTables holds what is precomputed to convert the samples of one encoding.
struct ConversionTables {
  std::shared_ptr<const CurveTables> integers;  // null if the samples are floating point
  std::vector<std::int32_t> sections;
  // This is set when no table can apply the curves, because the samples are floating point or the encoded
  // colour is multiplied by alpha.
  bool computes_curves = false;
  std::vector<Curve> curves;  // without their colour transforms
  std::vector<std::pair<std::shared_ptr<const ColourTransform>, ColourPlaces>> transforms;
};

namespace {

// Below this, dividing by alpha would only magnify rounding errors.
constexpr float kMinAlpha = 1e-12F;

bool has_encoded_alpha(const Encoding& encoding) {
  return encoding.alpha >= 0 && encoding.alpha_mode == AlphaMode::premultiplied_encoded;
}

bool has_straight_alpha(const Encoding& encoding) {
  return encoding.alpha >= 0 && encoding.alpha_mode == AlphaMode::straight;
}

// Separates the curves from their colour transforms. A colour's three channels follow one another, in any
// order.
void find_transforms(const Encoding& encoding, ConversionTables& tables) {
  for (int channel = 0; channel < std::ssize(encoding.curves); ++channel) {
    const Curve& curve = encoding.curves[channel];
    tables.curves.push_back(curve.without_transform());
    if (!curve.transform()) continue;
    auto& transforms = tables.transforms;
    if (transforms.empty() || transforms.back().first != curve.transform() ||
        transforms.back().second.components[curve.component()] >= 0)
      transforms.push_back({curve.transform(), {.alpha = has_encoded_alpha(encoding) ? encoding.alpha : -1}});
    transforms.back().second.components[curve.component()] = channel;
  }
}

std::shared_ptr<const ConversionTables> tables_for(const Encoding& encoding) {
  ConversionTables tables;
  find_transforms(encoding, tables);
  const std::vector<Curve>& curves = tables.curves;
  const bool is_integer = encoding.type == SampleType::u8 || encoding.type == SampleType::u16;
  const bool has_curves =
      std::any_of(curves.begin(), curves.end(), [](const Curve& curve) { return !curve.is_linear(); });
  tables.computes_curves = has_curves && (!is_integer || has_encoded_alpha(encoding));
  if (is_integer) {
    tables.integers =
        curve_tables(encoding.type, has_curves && !tables.computes_curves ? curves : std::vector<Curve>(1));
    for (int at = 0; tables.integers->curves.size() > 1 && at < encoding.channels * samples::kPatternUnit;
         ++at) {
      tables.sections.push_back(at < encoding.channels ? tables.integers->section(curves[at])
                                                       : tables.sections[at - encoding.channels]);
    }
  }
  return std::make_shared<const ConversionTables>(std::move(tables));
}

void divide_by_peaks(const std::vector<Curve>& curves, int pixels, float* values) {
  for (std::size_t channel = 0; channel < curves.size(); ++channel) {
    const auto scale = static_cast<float>(1 / curves[channel].peak());
    for (int pixel = 0; scale != 1 && pixel < pixels; ++pixel)
      values[pixel * curves.size() + channel] *= scale;
  }
}

// Multiplies each pixel's other channels by `factor(alpha)`.
template <class Factor>
void scale_by_alpha(const Encoding& encoding, int pixels, float* values, const Factor& factor) {
  with_channel_count(encoding.channels, [&](const auto channels) {
    for (float* pixel = values; pixel < values + static_cast<std::ptrdiff_t>(pixels) * channels;
         pixel += channels) {
      const float alpha = pixel[encoding.alpha];
      const float by = factor(alpha);
      for (int channel = 0; channel < channels; ++channel) pixel[channel] *= by;
      pixel[encoding.alpha] = alpha;
    }
  });
}

void compute_curves(const Encoding& encoding, int pixels, float* values,
                    double (Curve::*apply)(double) const) {
  for (int pixel = 0; pixel < pixels; ++pixel, values += encoding.channels) {
    // Colour with no alpha is emitted light, and is converted as it stands.
    const double alpha =
        has_encoded_alpha(encoding) && values[encoding.alpha] > kMinAlpha ? values[encoding.alpha] : 1;
    for (int channel = 0; channel < encoding.channels; ++channel) {
      const Curve& curve = encoding.curves[channel];
      if (!curve.is_linear())
        values[channel] = static_cast<float>(alpha * (curve.*apply)(values[channel] / alpha));
    }
  }
}

// Returns noise of just under half a step either way, so that a value that is exactly a code keeps that code.
// The noise follows the R2 low-discrepancy sequence, which looks finer than white noise. A pixel's channels
// share one value, so grey stays grey.
const float* dither_noise(int y, Range columns, int channels) {
  thread_local std::vector<float> noise;
  noise.resize(static_cast<std::size_t>(columns.size()) * channels + samples::kPatternUnit);
  for (int x = columns.first; x < columns.last; ++x) {
    const std::uint32_t phase =
        static_cast<std::uint32_t>(x) * 3242174889U + static_cast<std::uint32_t>(y) * 2447445414U;
    std::fill_n(noise.begin() + (x - columns.first) * channels, channels,
                0.96F * (static_cast<float>(phase) * 0x1p-32F - 0.5F));
  }
  return noise.data();
}

}  // namespace

PixelDecoder::PixelDecoder(Encoding encoding)
    : encoding_(std::move(encoding)), tables_(tables_for(encoding_)) {}

void PixelDecoder::decode(const void* stored, int pixels, float* linear) const {
  const std::size_t count = static_cast<std::size_t>(pixels) * encoding_.channels;
  if (tables_->integers) {
    samples::look_up(*tables_->integers, tables_->sections, encoding_.type, stored, count, linear);
  } else if (encoding_.type == SampleType::f16) {
    samples::widen_halves(static_cast<const std::uint16_t*>(stored), count, linear);
  } else {
    std::memmove(linear, stored, count * sizeof(float));
  }
  if (tables_->computes_curves) compute_curves(encoding_, pixels, linear, &Curve::to_linear);
  for (const auto& [transform, places] : tables_->transforms)
    apply_to_colour(transform->to_light, places, linear, pixels, encoding_.channels);
  if (has_straight_alpha(encoding_))
    scale_by_alpha(encoding_, pixels, linear, [](float alpha) { return alpha; });
}

PixelEncoder::PixelEncoder(Encoding encoding)
    : encoding_(std::move(encoding)), tables_(tables_for(encoding_)) {}

Clipped PixelEncoder::encode(float* linear, int y, Range columns, void* stored) const {
  const int pixels = columns.size();
  const std::size_t count = static_cast<std::size_t>(pixels) * encoding_.channels;
  if (has_straight_alpha(encoding_)) {
    scale_by_alpha(encoding_, pixels, linear, [](float alpha) { return alpha > kMinAlpha ? 1 / alpha : 0; });
  }
  for (const auto& [transform, places] : tables_->transforms)
    apply_to_colour(transform->from_light, places, linear, pixels, encoding_.channels);
  if (tables_->computes_curves) compute_curves(encoding_, pixels, linear, &Curve::to_stored);
  if (tables_->integers) {
    if (!tables_->computes_curves) divide_by_peaks(tables_->curves, pixels, linear);
    const float* noise = encoding_.dither ? dither_noise(y, columns, encoding_.channels) : nullptr;
    return samples::quantise(*tables_->integers, tables_->sections, encoding_.type, linear, noise, count,
                             stored);
  }
  if (encoding_.type == SampleType::f16)
    return samples::narrow_to_halves(linear, count, static_cast<std::uint16_t*>(stored));
  std::memmove(stored, linear, count * sizeof(float));
  return {};
}

}  // namespace pyrblur
