#include "core/effects/inpaint.h"

#include <cfloat>
#include <cmath>

#include "core/blur/nonfinite.h"
#include "core/effects/levels.h"
#include "core/image/adaptors.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// A coarse pixel of which this share is known needs nothing from above. Trusting it early keeps the fill
// close to the colours at the rim of a hole.
constexpr float kEnoughWeight = 0.5F;

// Dividing by a weight can overflow, and an infinite estimate would spoil known pixels too. Half the range
// leaves room for the rounding of the next expansion.
float kept_finite(float value) { return std::min(std::max(value, -FLT_MAX / 2), FLT_MAX / 2); }

// `weighted` has values multiplied by channel `weight`. Passes `take` an estimate for every pixel, made from
// the levels above. Returns false, having passed nothing, if no pixel has any weight.
bool estimate_from_above(Backend& backend, RowSource& weighted, int weight, RowSink& take) {
  const int channels = weighted.shape().channels;
  std::vector<Image> levels = reduced_levels(backend, weighted, std::max(level_count(weighted.shape()), 2));
  float* const mean = levels.back().row(0);
  const float total = mean[weight];
  if (!(total > 0)) return false;
  for (int channel = 0; channel < channels; ++channel) mean[channel] = kept_finite(mean[channel] / total);

  for (; levels.size() > 1; levels.pop_back()) {
    Image& fine = levels[levels.size() - 2];
    ViewSource coarse(levels.back());
    FunctionSink blend([&](int y, Range columns, const float* above) {
      float* pixel = fine.pixel(columns.first, y);
      for (int x = 0; x < columns.size(); ++x, pixel += channels, above += channels) {
        const float scale = 1 / std::max(pixel[weight], kEnoughWeight);
        const float unknown = std::max(1 - scale * pixel[weight], 0.0F);
        for (int channel = 0; channel < channels; ++channel)
          pixel[channel] = kept_finite(scale * pixel[channel] + unknown * above[channel]);
      }
    });
    backend.run(level_expansion(fine.shape()), coarse, blend);
  }
  ViewSource coarse(levels.back());
  backend.run(level_expansion(weighted.shape()), coarse, take);
  return true;
}

}  // namespace

bool fill_masked(Backend& backend, ConstView image, ConstView mask, RowSink& sink) {
  const int channels = image.shape.channels;
  const auto unknown_at = [&](int x, int y) { return std::clamp(mask.row(y)[x], 0.0F, 1.0F); };
  ComputedSource weighted({image.shape.width, image.shape.height, channels + 1},
                          [&](int y, Range columns, float* out) {
                            for (int x = columns.first; x < columns.last; ++x) {
                              const float known = 1 - unknown_at(x, y);
                              for (int channel = 0; channel < channels; ++channel)
                                *out++ = known * image.pixel(x, y)[channel];
                              *out++ = known;
                            }
                          });
  FunctionSink blend(
      [&](int y, Range columns, float* pixels) {
        float* out = pixels;
        const float* above = pixels;
        for (int x = columns.first; x < columns.last; ++x, above += channels + 1) {
          const float unknown = unknown_at(x, y);
          for (int channel = 0; channel < channels; ++channel)
            *out++ = (1 - unknown) * image.pixel(x, y)[channel] + unknown * above[channel];
        }
        sink.write(y, columns, pixels);
      },
      &sink);
  return estimate_from_above(backend, weighted, channels, blend);
}

bool fill_transparent(Backend& backend, ConstView image, int alpha, RowSink& sink) {
  const int channels = image.shape.channels;
  ViewSource weighted(image);
  FunctionSink blend(
      [&](int y, Range columns, float* pixels) {
        const float* own = image.pixel(columns.first, y);
        for (float* pixel = pixels; pixel < pixels + columns.size() * channels;
             pixel += channels, own += channels) {
          const float unknown = std::clamp(1 - own[alpha], 0.0F, 1.0F);
          for (int channel = 0; channel < channels; ++channel)
            pixel[channel] = own[channel] + unknown * pixel[channel];
          pixel[alpha] = std::max(own[alpha], 1.0F);
        }
        sink.write(y, columns, pixels);
      },
      &sink);
  return estimate_from_above(backend, weighted, alpha, blend);
}

void fill_nonfinite(Backend& backend, View image) {
  if (count_nonfinite(image) == 0) return;
  for (int channel = 0; channel < image.shape.channels; ++channel) {
    ComputedSource weighted({image.shape.width, image.shape.height, 2},
                            [&](int y, Range columns, float* out) {
                              for (int x = columns.first; x < columns.last; ++x) {
                                const float sample = image.pixel(x, y)[channel];
                                *out++ = std::isfinite(sample) ? sample : 0;
                                *out++ = std::isfinite(sample) ? 1 : 0;
                              }
                            });
    FunctionSink replace([&](int y, Range columns, const float* estimate) {
      for (int x = columns.first; x < columns.last; ++x, estimate += 2) {
        float& sample = image.pixel(x, y)[channel];
        if (!std::isfinite(sample)) sample = *estimate;
      }
    });
    if (estimate_from_above(backend, weighted, 1, replace)) continue;
    for_each_row(image.shape, [&](int y) {
      for (int x = 0; x < image.shape.width; ++x) image.pixel(x, y)[channel] = 0;
    });
  }
}

std::size_t fill_bytes(Backend& backend, Shape shape) {
  return levels_bytes(backend, {shape.width, shape.height, shape.channels + 1});
}

std::size_t fill_nonfinite_bytes(Backend& backend, Shape shape) {
  return fill_bytes(backend, {shape.width, shape.height, 1});
}

}  // namespace pyrblur
