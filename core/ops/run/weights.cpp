#include "core/ops/run/weights.h"

#include <cfloat>

namespace pyrblur::ops {
namespace {

// Less weight than this is the far tail of the filter, where its rounding errors would decide the average.
constexpr float kMinWeight = 1e-20F;
// Below this share of the full weight, the lobes of a filter that rings may all but cancel.
constexpr float kTrustedShare = 0.5F;

// Keeps sums of the largest floats finite.
constexpr float kHeadroom = 4;

// Pixels become (m * samples, m).
void weigh_by_mask(const float* __restrict pixels, const float* __restrict mask, int count, int channel_count,
                   float* __restrict out) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      for (int c = 0; c < channels; ++c) out[x * (channels + 1) + c] = mask[x] * pixels[x * channels + c];
      out[x * (channels + 1) + channels] = mask[x];
    }
  });
}

void divide_by_mask(float* pixels, int count, int channel_count) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      const float weight = pixels[x * (channels + 1) + channels];
      const float scale = weight > kMinWeight ? 1 / weight : 0;
      for (int c = 0; c < channels; ++c) pixels[x * channels + c] = scale * pixels[x * (channels + 1) + c];
    }
  });
}

// Pixels become (w * samples / kHeadroom, w for each, m).
void weigh_gaps(const float* pixels, const float* mask, int count, int channels, float* out) {
  for (int x = 0; x < count; ++x, pixels += channels, out += 2 * channels + 1) {
    for (int c = 0; c < channels; ++c) {
      const bool is_there = std::isfinite(pixels[c]);
      out[c] = is_there ? mask[x] * pixels[c] / kHeadroom : 0;
      out[channels + c] = is_there ? mask[x] : 0;
    }
    out[2L * channels] = mask[x];
  }
}

void divide_gaps(float* pixels, int count, int channels, std::span<const Bounds> bounds, bool is_masked) {
  const auto finite = [](float value) { return std::clamp(value, -FLT_MAX, FLT_MAX); };
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    const float* sums = pixels + x * (2 * channels + 1);
    // Without a mask this is 1, except where zero edges darken the border, which they should go on doing.
    const float full = sums[2L * channels];
    for (int c = 0; c < channels; ++c) {
      const float weight = sums[channels + c];
      float mean = weight > kMinWeight ? finite(sums[c] / weight * kHeadroom) : 0;
      if (weight > kMinWeight && weight < kTrustedShare * full && c < std::ssize(bounds))
        mean = std::min(std::max(mean, bounds[c].least), bounds[c].most);
      pixels[x * channels + c] = is_masked ? mean : finite(full * mean);
    }
  }
}

}  // namespace

int weight_channels(int channels, bool is_masked, bool has_gaps) {
  return has_gaps ? channels + 1 : is_masked ? 1 : 0;
}

void add_weights(Stage& stage, int channels, const RowFunction& coverage, std::vector<Bounds> bounds) {
  const bool has_gaps = !bounds.empty();
  channels += stage.added_channels;
  stage.added_channels += weight_channels(channels, coverage != nullptr, has_gaps);
  stage.before = [=, inner = stage.before](int y, Range columns, const float* input, float* pixels) {
    Scratch prepared(inner ? 1UL * columns.size() * channels : 0);
    if (inner) inner(y, columns, input, prepared.data());
    Scratch mask(columns.size());
    if (coverage) {
      coverage(y, columns, mask.data());
    } else {
      std::fill_n(mask.data(), columns.size(), 1.0F);
    }
    (has_gaps ? weigh_gaps : weigh_by_mask)(inner ? prepared.data() : input, mask.data(), columns.size(),
                                            channels, pixels);
  };
  stage.after = [=, is_masked = coverage != nullptr, bounds = std::move(bounds)](
                    int, Range columns, const float*, float* pixels) {
    if (has_gaps) return divide_gaps(pixels, columns.size(), channels, bounds, is_masked);
    divide_by_mask(pixels, columns.size(), channels);
  };
}

}  // namespace pyrblur::ops
