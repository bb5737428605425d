// The image is cut into layers by depth, each is blurred by its own sigma, and they are laid over each other
// from far to near. A layer's blur is divided by the blurred share of the pixels that are not in front of it,
// which continues the layer behind whatever hides it. So nothing sharp leaks backwards, and a blurred edge is
// see-through on both sides.
#include "core/effects/depth_of_field.h"

#include <bit>
#include <cmath>
#include <cstdint>

#include "core/effects/adaptors.h"
#include "core/effects/coarse_grid.h"
#include "core/effects/layer.h"
#include "core/parallel.h"
#include "core/plan/gaussian.h"

namespace pyrblur {
namespace {

// From the full sigma, layers halve down to about this, and the next is the one in focus.
constexpr double kLeastSigma = 1;

// Each layer's sigma as a signed share of the full one, from far to near.
std::vector<float> layer_defocus(PerAxis<double> sigma) {
  std::vector<float> layers{1};
  while (layers.back() * std::max(sigma.x, sigma.y) >= 2 * kLeastSigma) layers.push_back(layers.back() / 2);
  const std::vector<float> far = layers;
  layers.push_back(0);
  for (auto layer = far.rbegin(); layer != far.rend(); ++layer) layers.push_back(-*layer);
  return layers;
}

// For each pixel, its layer; between two of them, the fraction gives its variance.
Image layer_positions(ConstView depth, float focus, const std::vector<float>& layers) {
  std::vector<float> squares(layers.size());
  std::transform(layers.begin(), layers.end(), squares.begin(),
                 [](float share) { return share * std::abs(share); });
  return compute_image(depth.shape, [&](int y, Range, float* positions) {
    std::size_t layer = 0;
    for (int x = 0; x < depth.shape.width; ++x) {
      const float z = depth.row(y)[x];
      const float defocus = z == focus         ? 0
                            : z <= 0           ? -1
                            : std::isfinite(z) ? std::max(1 - focus / z, -1.0F)
                                               : 1;
      const float square = defocus * std::abs(defocus);
      while (layer > 0 && square > squares[layer]) --layer;
      while (layer + 2 < squares.size() && square < squares[layer + 1]) ++layer;
      positions[x] =
          static_cast<float>(layer) + (squares[layer] - square) / (squares[layer] - squares[layer + 1]);
    }
  });
}

// What is blurred for a layer: colour and coverage of its own pixels, then of all that are not in front of
// it.
constexpr int layered_channels(int channels) { return 2 * (channels + 1); }

class Lens {
 public:
  Lens(Backend& backend, PerAxis<double> sigma, double focus, ConstView image, ConstView depth)
      : backend_(backend),
        image_(image),
        across_(ceil_div(image.shape.width, kWindowSide)),
        down_(ceil_div(image.shape.height, kWindowSide)) {
    const std::vector<float> defocus = layer_defocus(sigma);
    positions_ = layer_positions(depth, static_cast<float>(focus), defocus);
    find_layers_in_windows();
    for (const float share : defocus) {
      const PerAxis<double> own{sigma.x * std::abs(share), sigma.y * std::abs(share)};
      const CoarseGrid grid(own, image.shape, {});
      const int index = static_cast<int>(layers_.size());
      DepthLayer& layer =
          layers_.emplace_back(DepthLayer{grid.finish(own),
                                          {ceil_div(static_cast<int>(kTailSigmas * own.x), kWindowSide),
                                           ceil_div(static_cast<int>(kTailSigmas * own.y), kWindowSide)}});
      ComputedSource source = pixels_of(index);
      if (!grid.is_full_size() && is_present(index, {0, across_}, {0, down_}))
        layer.coarse = grid.reduce(backend, source);
    }
  }

  Image render(Range columns, Range rows) const {
    const int column = columns.first / kWindowSide;
    const int row = rows.first / kWindowSide;
    Image result = Image::filled({columns.size(), rows.size(), image_.shape.channels}, 0);
    // A layer behind all of the window's own is hidden.
    for (int index = std::countr_zero(present_[row * across_ + column]);
         index < static_cast<int>(layers_.size()); ++index) {
      const DepthLayer& layer = layers_[index];
      if (!is_present(index, {column - layer.reach.x, column + layer.reach.x + 1},
                      {row - layer.reach.y, row + layer.reach.y + 1}))
        continue;
      const Image blurred =
          layer.coarse.empty()
              ? apply_to_window(backend_, layer.plan, pixels_of(index), columns, rows)
              : apply_to_window(backend_, layer.plan, ViewSource(layer.coarse), columns, rows);
      lay_over(index, blurred, positions_.view().crop(columns, rows), result.view());
    }
    return result;
  }

 private:
  struct DepthLayer {
    Plan plan;
    PerAxis<int> reach;  // in windows
    Image coarse;        // empty if the plan starts from full size
  };

  void find_layers_in_windows() {
    present_.resize(static_cast<std::size_t>(across_) * down_);
    parallel_for(across_ * down_, [&](int window) {
      const int left = window % across_ * kWindowSide;
      const int top = window / across_ * kWindowSide;
      std::uint64_t layers = 0;
      for (int y = top; y < std::min(top + kWindowSide, positions_.height()); ++y) {
        for (int x = left; x < std::min(left + kWindowSide, positions_.width()); ++x) {
          const float position = positions_.row(y)[x];
          const int layer = static_cast<int>(position);
          layers |= (position > static_cast<float>(layer) ? std::uint64_t{3} : std::uint64_t{1}) << layer;
        }
      }
      present_[window] = layers;
    });
  }

  bool is_present(int layer, Range columns, Range rows) const {
    for (int row = std::max(rows.first, 0); row < std::min(rows.last, down_); ++row) {
      for (int column = std::max(columns.first, 0); column < std::min(columns.last, across_); ++column) {
        if ((present_[row * across_ + column] >> layer & 1) != 0) return true;
      }
    }
    return false;
  }

  ComputedSource pixels_of(int layer) const {
    const Shape& shape = image_.shape;
    return {{shape.width, shape.height, layered_channels(shape.channels)},
            [this, layer](int y, Range columns, float* scratch) {
              with_channel_count(image_.shape.channels, [&](const auto channels) {
                const float* __restrict pixel = image_.pixel(columns.first, y);
                const float* positions = positions_.pixel(columns.first, y);
                float* __restrict out = scratch;
                for (int x = 0; x < columns.size();
                     ++x, pixel += channels, out += layered_channels(channels)) {
                  const float nearer = positions[x] - static_cast<float>(layer);
                  const float own = std::max(1 - std::abs(nearer), 0.0F);
                  const float visible = std::min(std::max(1 - nearer, 0.0F), 1.0F);
                  for (int c = 0; c < channels; ++c) out[c] = own * pixel[c];
                  out[channels] = own;
                  for (int c = 0; c < channels; ++c) out[channels + 1 + c] = visible * pixel[c];
                  out[2 * channels + 1] = visible;
                }
              });
            }};
  }

  static void lay_over(int layer, ConstView blurred, ConstView positions, View result) {
    with_channel_count(result.shape.channels, [&](const auto channels) {
      for (int y = 0; y < result.shape.height; ++y) {
        const float* __restrict own = blurred.row(y);
        float* __restrict pixel = result.row(y);
        for (int x = 0; x < result.shape.width; ++x, own += layered_channels(channels), pixel += channels) {
          const int deepest = static_cast<int>(positions.row(y)[x]);
          if (layer < deepest) continue;
          // A pixel's deepest layer starts it off with all that is not in front of that layer.
          const float* visible = own + channels + 1;
          const float* taken = layer == deepest ? visible : own;
          const float scale = 1 / std::max(visible[channels], 1e-30F);
          const float clear = std::max(1 - scale * taken[channels], 0.0F);
          for (int c = 0; c < channels; ++c) pixel[c] = scale * taken[c] + clear * pixel[c];
        }
      }
    });
  }

  Backend& backend_;
  ConstView image_;
  int across_;
  int down_;
  Image positions_;
  std::vector<std::uint64_t> present_;  // for each window, a bit for each layer that has pixels in it
  std::vector<DepthLayer> layers_;
};

}  // namespace

void depth_of_field(Backend& backend, PerAxis<double> sigma, double focus, ConstView image, ConstView depth,
                    RowSink& sink) {
  const Lens lens(backend, sigma, focus, image, depth);
  write_windows(
      image.shape, [&](Range columns, Range rows) { return lens.render(columns, rows); }, sink);
}

std::size_t depth_of_field_bytes(const Backend& backend, PerAxis<double> sigma, Shape shape) {
  const Shape layered{shape.width, shape.height, layered_channels(shape.channels)};
  return shape.pixels() * sizeof(float) + 2 * coarse_octaves_bytes(sigma, layered) +
         backend_bytes(backend, layered);
}

}  // namespace pyrblur
