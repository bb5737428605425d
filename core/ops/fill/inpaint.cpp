#include "core/ops/fill/inpaint.h"

#include <cfloat>
#include <cmath>

#include "core/image/adaptors.h"
#include "core/image/nonfinite.h"
#include "core/ops/fill/membrane.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

float kept_finite(float value) { return std::min(std::max(value, -FLT_MAX), FLT_MAX); }

// If `alpha` is the index of a channel, `image` is already multiplied by `known`. Otherwise `alpha` is -1.
bool fill_where_unknown(ConstView image, ConstView known, int alpha, bool is_light, RowSink& sink) {
  const int channels = image.shape.channels;
  const Holes holes(known);
  Image membrane(image.shape);
  for_each_row(image.shape, [&](int y) {
    std::vector<char> is_needed(image.shape.width);
    holes.for_each_run_with_rim(y, [&](Range run) { std::fill_n(&is_needed[run.first], run.size(), 1); });
    for (int x = 0; x < image.shape.width; ++x) {
      const float share = known.row(y)[x];
      if (is_needed[x] != 0 && share == 0) std::fill_n(membrane.pixel(x, y), channels, 0.0F);
      for (int channel = 0; is_needed[x] != 0 && share > 0 && channel < channels; ++channel) {
        const float value = kept_finite(image.pixel(x, y)[channel] / (alpha >= 0 ? share : 1));
        membrane.pixel(x, y)[channel] =
            share * (is_light ? std::copysign(std::sqrt(std::abs(value)), value) : value);
      }
    }
  });
  if (!interpolate_holes(membrane.view(), known, holes)) return false;

  const auto filled_row = [&](int y, Range, float* row) {
    std::copy_n(image.row(y), image.shape.row_samples(), row);
    for (const Range run : holes.runs(y)) {
      for (int x = run.first; x < run.last; ++x) {
        const float share = known.row(y)[x];
        float* const pixel = row + std::ptrdiff_t{x} * channels;
        for (int channel = 0; channel < channels; ++channel) {
          const float value = membrane.pixel(x, y)[channel];
          pixel[channel] = kept_finite((alpha >= 0 ? 1 : share) * pixel[channel] +
                                       (1 - share) * (is_light ? value * std::abs(value) : value));
        }
        if (alpha >= 0) pixel[alpha] = 1;
      }
    }
  };
  write_computed(image.shape, filled_row, sink);
  return true;
}

Image plane_of(ConstView image, int channel, const auto& convert) {
  return compute_image(image.shape.with_channels(1), [&](int y, Range, float* row) {
    for (int x = 0; x < image.shape.width; ++x) row[x] = convert(image.pixel(x, y)[channel]);
  });
}

}  // namespace

bool fill_masked(ConstView image, ConstView mask, bool is_light, RowSink& sink) {
  const Image known = plane_of(mask, 0, [](float selected) { return std::clamp(1 - selected, 0.0F, 1.0F); });
  return fill_where_unknown(image, known, -1, is_light, sink);
}

bool fill_transparent(ConstView image, int alpha, bool is_light, RowSink& sink) {
  return fill_where_unknown(image,
                            plane_of(image, alpha, [](float cover) { return std::clamp(cover, 0.0F, 1.0F); }),
                            alpha, is_light, sink);
}

void fill_nonfinite(View image) {
  if (count_nonfinite(image) == 0) return;
  for (int channel = 0; channel < image.shape.channels; ++channel) {
    const Image known =
        plane_of(image, channel, [](float sample) { return std::isfinite(sample) ? 1.0F : 0.0F; });
    const Holes holes(known);
    if (holes.empty()) continue;
    Image values = plane_of(image, channel, [](float sample) { return std::isfinite(sample) ? sample : 0; });
    const bool has_rim = interpolate_holes(values.view(), known, holes);
    for_each_row(image.shape, [&](int y) {
      for (const Range run : holes.runs(y)) {
        for (int x = run.first; x < run.last; ++x)
          image.pixel(x, y)[channel] = has_rim ? values.row(y)[x] : 0;
      }
    });
  }
}

std::size_t fill_bytes(Shape shape) {
  return shape.float_bytes() + shape.with_channels(1).float_bytes() + interpolate_holes_bytes(shape);
}

}  // namespace pyrblur
