// The image is cut into layers by depth, each is blurred by its own sigma, and they are laid over each other
// from far to near. A layer's blur is divided by the blurred share of the pixels that are not in front of it,
// which continues the layer behind whatever hides it. So nothing sharp leaks backwards, and a blurred edge is
// see-through on both sides.
#include "core/ops/depth_of_field.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>

#include "core/effects/coarse_grid.h"
#include "core/effects/layer_index.h"
#include "core/effects/luminance.h"
#include "core/effects/pixel_math.h"
#include "core/effects/windows.h"
#include "core/image/adaptors.h"
#include "core/ops/blur_windows.h"

namespace pyrblur::ops {
namespace {

// From the full sigma, layers halve until one is below this, and the next is the one in focus. A blend of
// that with anything wider would look like a sharp ghost in a blur.
constexpr double kLastSigma = 1.4;
// From here a window would read mostly its neighbours' pixels, so the whole layer is reduced once.
constexpr double kSharedSigma = 12;

// Each layer's sigma as a signed share of the full one, from far to near.
std::vector<float> layer_defocus(PerAxis<double> sigma) {
  std::vector<float> layers{1};
  while (layers.back() * std::max(sigma.x, sigma.y) >= kLastSigma) layers.push_back(layers.back() / 2);
  const std::vector<float> far = layers;
  layers.push_back(0);
  for (auto layer = far.rbegin(); layer != far.rend(); ++layer) layers.push_back(-*layer);
  return layers;
}

// The share of the full sigma at distance `z`, negative in front of the focus.
float defocus_at(float z, float focus) {
  if (z == focus) return 0;
  if (z <= 0) return -1;
  return std::isfinite(z) ? std::max(1 - focus / z, -1.0F) : 1;
}

// For each pixel, its layer; between two of them, the fraction gives its variance.
Image layer_positions(ConstView depth, float focus, const std::vector<float>& layers) {
  std::vector<float> squares(layers.size());
  std::transform(layers.begin(), layers.end(), squares.begin(),
                 [](float share) { return share * std::abs(share); });
  return compute_image(depth.shape, [&](int y, Range, float* positions) {
    std::size_t layer = 0;
    for (int x = 0; x < depth.shape.width; ++x) {
      const float defocus = defocus_at(depth.row(y)[x], focus);
      const float square = defocus * std::abs(defocus);
      while (layer > 0 && square > squares[layer]) --layer;
      while (layer + 2 < squares.size() && square < squares[layer + 1]) ++layer;
      positions[x] =
          static_cast<float>(layer) + (squares[layer] - square) / (squares[layer] - squares[layer + 1]);
    }
  });
}

// What is blurred for a layer: the colour of its own pixels, that of all pixels not in front of it, and then
// the coverage of each of the two.
constexpr int layered_channels(int channels) { return 2 * channels + 2; }

// The weights are found for this many pixels at once, in vector code.
constexpr int kRun = 64;

void separate(int layer, const float* pixel, const float* positions, int count, int channel_count,
              float* out) {
  for (; count > 0; count -= kRun, positions += kRun) {
    const int run = std::min(count, kRun);
    std::array<float, 2 * kRun> cover;
    for (std::ptrdiff_t x = 0; x < run; ++x) {
      const float nearer = positions[x] - static_cast<float>(layer);
      cover[2 * x] = std::max(1 - std::abs(nearer), 0.0F);
      cover[2 * x + 1] = std::max(cover[2 * x], static_cast<float>(nearer < 0));
    }
    with_channel_count(channel_count, [&cover, run, from = pixel, to = out](const auto channels) {
      for (std::ptrdiff_t x = 0; x < run; ++x) {
        float* const layered = to + x * layered_channels(channels);
        scale_pixel(channels, from + x * channels, cover[2 * x], layered);
        scale_pixel(channels, from + x * channels, cover[2 * x + 1], layered + channels);
        std::memcpy(layered + 2 * channels, &cover[2 * x], 2 * sizeof(float));
      }
    });
    pixel += run * channel_count;
    out += run * layered_channels(channel_count);
  }
}

void lay_over(int layer, const float* layered, const float* positions, int count, int channel_count,
              float* pixels) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      const int deepest = static_cast<int>(positions[x]);
      if (layer < deepest) continue;
      // A pixel's deepest layer starts it off with all that is not in front of that layer.
      const int taken = layer == deepest ? 1 : 0;
      const float* in = layered + x * layered_channels(channels);
      const float scale = 1 / std::max(in[2 * channels + 1], 1e-30F);
      const float clear = std::max(1 - scale * in[2 * channels + taken], 0.0F);
      blend_pixel(channels, in + taken * channels, scale, clear, pixels + x * channels);
    }
  });
}

class Lens {
 public:
  Lens(Backend& backend, PerAxis<double> sigma, double focus, ConstView image, ConstView depth)
      : backend_(backend),
        image_(image),
        positions_(layer_positions(depth, static_cast<float>(focus), layer_defocus(sigma))),
        index_(positions_) {
    const Shape& shape = image.shape;
    const std::uint64_t present = index_.near({0, shape.width}, {0, shape.height});
    for (const float share : layer_defocus(sigma)) {
      const int number = static_cast<int>(layers_.size());
      DepthLayer& layer = layers_.emplace_back();
      if ((present >> number & 1) == 0) continue;
      const BlurSpec spec{{sigma.x * std::abs(share), sigma.y * std::abs(share)}};
      layer.reach = blur_reach(spec);
      if (std::max(spec.sigma.x, spec.sigma.y) < kSharedSigma) {
        layer.plan = plan_blur(spec, shape.width, shape.height);
        continue;
      }
      const CoarseGrid grid(spec.sigma, shape, spec.edge);
      layer.plan = grid.finish(spec.sigma);
      layer.coarse = reduce_layer(grid, number, layer.reach.y);
    }
  }

  Image render(Range columns, Range rows) const {
    const int channels = image_.shape.channels;
    Image result = Image::filled({columns.size(), rows.size(), channels}, 0);
    // A layer behind all of the window's own is hidden.
    for (int number = std::countr_zero(index_.near(columns, rows)); number < static_cast<int>(layers_.size());
         ++number) {
      const DepthLayer& layer = layers_[number];
      PerAxis<Range> lit{columns, rows};
      if (!index_.shrink_to(number, layer.reach, lit)) continue;
      FunctionSink sink([&](int y, Range part, const float* layered) {
        const PerAxis<int> at{lit.x.first + part.first, lit.y.first + y};
        lay_over(number, layered, positions_.pixel(at.x, at.y), part.size(), channels,
                 result.pixel(at.x - columns.first, at.y - rows.first));
      });
      if (layer.coarse.empty()) {
        run_in_window(backend_, layer.plan, pixels_of(number), lit, sink);
      } else {
        run_in_window(backend_, layer.plan, ViewSource(layer.coarse), lit, sink);
      }
    }
    return result;
  }

 private:
  struct DepthLayer {
    Plan plan;
    PerAxis<int> reach;
    Image coarse;  // empty if the plan starts from full size
  };

  ComputedSource pixels_of(int layer) const {
    const Shape& shape = image_.shape;
    return {{shape.width, shape.height, layered_channels(shape.channels)},
            [this, layer](int y, Range columns, float* out) {
              prefetch_ahead(image_, y, columns);
              prefetch_ahead(positions_, y, columns);
              separate(layer, image_.pixel(columns.first, y), positions_.pixel(columns.first, y),
                       columns.size(), image_.shape.channels, out);
            }};
  }

  // The layer's blur matters within one reach of its pixels, and depends on what lies within another.
  Image reduce_layer(const CoarseGrid& grid, int layer, int reach) const {
    constexpr int kBand = 32;
    const ComputedSource all = pixels_of(layer);
    const Shape shape = all.shape();
    std::vector<bool> matters(ceil_div(shape.height, kBand));
    for (int band = 0; band * kBand < shape.height; ++band) {
      matters[band] =
          (index_.near({0, shape.width}, {band * kBand, (band + 1) * kBand}, {0, 2 * reach}) >> layer & 1) !=
          0;
    }
    ComputedSource needed(shape, [&](int y, Range columns, float* out) {
      if (matters[y / kBand])
        all.read(y, columns, out);
      else
        std::fill_n(out, columns.size() * shape.channels, 0.0F);
    });
    return grid.reduce(backend_, needed);
  }

  Backend& backend_;
  ConstView image_;
  Image positions_;
  LayerIndex index_;
  std::vector<DepthLayer> layers_;
};

std::size_t depth_of_field_bytes(Backend& backend, PerAxis<double> sigma, Shape shape) {
  const Shape layered{shape.width, shape.height, layered_channels(shape.channels)};
  // The layers that are kept have at most a sixth of the samples along an axis, and halve from there on both
  // sides.
  return shape.with_channels(1).float_bytes() +
         layered.float_bytes() * (shrinks_evenly(sigma, shape) ? 1 : 7) / 10 +
         backend_bytes(backend, layered);
}

}  // namespace

Operation depth_of_field(const DepthOfField& lens) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const BlurSpec spec = Blur{lens.size}.on(picture);
    const DepthPlane depth = depth_plane(lens.depth, lens.focus > 0, picture, context);
    Backend& backend = context.backend();
    const auto bytes = [=, &backend](Shape shape) {
      return depth.bytes + depth_of_field_bytes(backend, spec.sigma, shape);
    };
    Stage stage = Stage::drawing(picture, bytes, [=, &backend](ConstView image, RowSink& sink) {
      const Lens layers(backend, spec.sigma, lens.focus, image, depth.read());
      write_windows(
          image.shape, [&](Range columns, Range rows) { return layers.render(columns, rows); }, sink);
    });
    stage.output.data = blurred_window(picture, spec);
    return {stage};
  }};
}

}  // namespace pyrblur::ops
