// The edge-aware base is the guided filter of He, Sun and Tang, "Guided Image Filtering" (2010), with the
// picture as its own guide.
#include "core/ops/tone/base_layer.h"

#include <cfloat>
#include <cmath>

#include "core/image/adaptors.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// Computes the local means of the values that `give` supplies, and passes them to `take`. The means are
// weighted if the luminance has weights. Zero edges count as pixels of no weight, since black has no
// logarithm.
void local_means(Backend& backend, const BlurSpec& spec, const LogLuminance& luminance, int values,
                 const RowFunction& give, const RowFunction& take) {
  const Shape shape{luminance.stops.width(), luminance.stops.height(), values};
  const Image& weights = luminance.weights;
  if (weights.empty() && spec.edge.x != Edge::zero && spec.edge.y != Edge::zero) {
    ComputedSource source(shape, give);
    FunctionSink sink(take);
    return blur(backend, spec, source, sink);
  }

  const int stride = values + 1;
  ComputedSource source({shape.width, shape.height, stride}, [&](int y, Range columns, float* pixels) {
    give(y, columns, pixels);
    for (int x = columns.size() - 1; x >= 0; --x) {
      const float weight = weights.empty() ? 1 : weights.row(y)[columns.first + x];
      pixels[x * stride + values] = weight;
      for (int k = values - 1; k >= 0; --k) pixels[x * stride + k] = weight * pixels[x * values + k];
    }
  });
  FunctionSink sink([&](int y, Range columns, float* pixels) {
    for (int x = 0; x < columns.size(); ++x) {
      const float scale = 1 / std::max(pixels[x * stride + values], FLT_MIN);
      for (int k = 0; k < values; ++k) pixels[x * values + k] = scale * pixels[x * stride + k];
    }
    take(y, columns, pixels);
  });
  blur(backend, spec, source, sink);
}

RowFunction copy_from(const Image& image) {
  return [&image](int y, Range columns, float* pixels) {
    std::copy_n(image.pixel(columns.first, y), columns.size() * image.channels(), pixels);
  };
}

// Returns how much of a window's variation stays in the base. The paper's slope is v / (v + epsilon), under
// which windows that only touch an edge leave a halo. A higher power of the variance separates edges from
// detail cleanly.
float slope_for(float variance, float edge_stops, bool is_gentle) {
  constexpr float kHalfWayVariance = 0.4F;  // as a share of edge_stops squared
  const float ratio =
      std::min(variance / (edge_stops * edge_stops * (is_gentle ? 1 : kHalfWayVariance)), 1e6F);
  const float power = ratio * ratio * (is_gentle ? 1 : ratio * ratio);
  return power / (power + 1);
}

// Fades out very large detail. A lamp may be too small to raise the variance of any window, and yet belongs
// to the base.
float without_outliers(float detail, float edge_stops) {
  const float ratio = detail / (2 * edge_stops);
  const float fourth = ratio * ratio * ratio * ratio;
  return detail / (1 + fourth * fourth);
}

// Returns a blur of half the size. The fitted lines are averaged over half a window, so that a pixel never
// takes the lines of flat windows beyond an edge.
BlurSpec halved(BlurSpec spec) {
  for (double* sigma : {&spec.sigma.x, &spec.sigma.y})
    *sigma = std::max(*sigma / 2, std::min(*sigma, min_sigma(spec.method)));
  if (spec.levels) {
    for (double* levels : {&spec.levels->x, &spec.levels->y}) *levels = std::max(*levels - 1, *levels / 2);
  }
  return spec;
}

// Returns, for each window, the slope and offset of a line that maps the picture to its base.
Image fit_lines(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance) {
  const auto edge_stops = static_cast<float>(settings.edge_stops);
  Image lines({luminance.stops.width(), luminance.stops.height(), 2});
  const auto moments = [&](int y, Range columns, float* pixels) {
    const float* stops = luminance.stops.pixel(columns.first, y);
    for (std::ptrdiff_t x = 0; x < columns.size(); ++x) {
      pixels[2 * x] = stops[x];
      pixels[2 * x + 1] = stops[x] * stops[x];
    }
  };
  local_means(backend, settings.blur, luminance, 2, moments, [&](int y, Range columns, const float* means) {
    float* line = lines.pixel(columns.first, y);
    for (std::ptrdiff_t x = 0; x < columns.size(); ++x) {
      const float mean = means[2 * x];
      const float variance = std::max(means[2 * x + 1] - mean * mean, 0.0F);
      const float slope = slope_for(variance, edge_stops, settings.is_gentle);
      line[2 * x] = slope;
      line[2 * x + 1] = (1 - slope) * mean;
    }
  });
  return lines;
}

}  // namespace

Image base_stops(Backend& backend, const SplitSettings& settings, const LogLuminance& luminance) {
  Image base(luminance.stops.shape());
  if (!settings.edge_aware) {
    local_means(backend, settings.blur, luminance, 1, copy_from(luminance.stops),
                [&](int y, Range columns, const float* means) {
                  std::copy_n(means, columns.size(), base.pixel(columns.first, y));
                });
    return base;
  }

  const Image lines = fit_lines(backend, settings, luminance);
  const auto edge_stops = static_cast<float>(settings.edge_stops);
  local_means(backend, settings.is_gentle ? settings.blur : halved(settings.blur), luminance, 2,
              copy_from(lines), [&](int y, Range columns, const float* line) {
                const float* stops = luminance.stops.pixel(columns.first, y);
                float* out = base.pixel(columns.first, y);
                for (std::ptrdiff_t x = 0; x < columns.size(); ++x)
                  out[x] = line[2 * x] * stops[x] + line[2 * x + 1];
                if (settings.is_gentle) return;
                for (int x = 0; x < columns.size(); ++x)
                  out[x] = stops[x] - without_outliers(stops[x] - out[x], edge_stops);
              });
  return base;
}

std::size_t split_bytes(Backend& backend, const SplitSettings& settings, Shape shape) {
  const int planes = settings.edge_aware ? 5 : 3;
  const Shape blurred{shape.width, shape.height, settings.edge_aware ? 3 : 2};
  return planes * shape.with_channels(1).float_bytes() +
         std::max(blur_bytes(backend, settings.blur, blurred),
                  settings.edge_aware ? blur_bytes(backend, halved(settings.blur), blurred) : 0);
}

}  // namespace pyrblur
