// The image is cut into layers by depth, each is blurred by its own amount, and they are laid over each other
// from far to near, after Kraus and Strengert, "Depth-of-Field Rendering by Pyramidal Image Processing"
// (2007). A layer's blur is divided by the blurred share of the pixels that are not in front of it, which
// continues the layer behind whatever hides it. So nothing sharp leaks backwards, and a blurred edge is
// see-through on both sides.
#include "core/ops/dof/depth_layers.h"

#include <array>
#include <cmath>

#include "core/image/adaptors.h"
#include "core/ops/common/pixel_math.h"
#include "core/ops/common/windows.h"
#include "core/ops/dof/hidden_surface.h"
#include "core/ops/dof/layer_blur.h"
#include "core/ops/dof/layer_index.h"

namespace pyrblur {
namespace {

// Returns the number of channels that are blurred for a layer. They are the colour of its own pixels, the
// colour of all pixels not in front of it, and then the coverage of each of those two.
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

// A layer's blur continues it behind what is in front, but is unreliable where less than this share of the
// layer is visible.
constexpr float kEnoughSeen = 0.1F;

// Composites a blurred layer over `pixels`. `unknown` is the share of each pixel that no layer has covered
// yet.
void lay_over(int layer, const float* layered, const float* positions, int count, int channel_count,
              float* pixels, float* unknown) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      const int own_layer = static_cast<int>(positions[x]);
      const float* in = layered + x * layered_channels(channels);
      const float scale = 1 / std::max(in[2 * channels + 1], layer < own_layer ? kEnoughSeen : 1e-30F);
      const float clear = std::max(1 - scale * in[2 * channels], 0.0F);
      // At the pixel's own layer, all that is not in front of it stands in for what is still unknown.
      const float stand_in = layer == own_layer ? unknown[x] : 0;
      blend_pixel(channels, in, scale * (1 - stand_in), clear, pixels + x * channels);
      if (stand_in > 0) blend_pixel(channels, in + channels, scale * stand_in, 1, pixels + x * channels);
      unknown[x] *= clear;
    }
  });
}

// A Scene holds each pixel's visible and hidden surface, with their positions among the layers.
struct Scene {
  ConstView image;
  Image positions;
  HiddenSurface hidden;  // its `defocus` plane holds positions

  Scene(const ThinLens& lens, ConstView pixels, Image depth) : image(pixels), positions(std::move(depth)) {
    defocus_from_depth(lens, positions.view());
    hidden = find_hidden_surface(image, positions);
    positions_from_defocus(layer_defocus(lens), positions.view());
    positions_from_defocus(layer_defocus(lens), hidden.defocus.view());
  }

  void read_layer(int layer, int y, Range columns, float* out) const {
    const int channels = image.shape.channels;
    prefetch_ahead(image, y, columns);
    prefetch_ahead(positions, y, columns);
    prefetch_ahead(hidden.defocus, y, columns);
    const float* const front = positions.row(y);
    const float* const back = hidden.defocus.row(y);
    separate(layer, image.pixel(columns.first, y), front + columns.first, columns.size(), channels, out);
    if (std::memcmp(front + columns.first, back + columns.first, columns.size() * sizeof(float)) == 0) return;
    for (int x = columns.first; x < columns.last; ++x, out += layered_channels(channels)) {
      if (back[x] == front[x] || static_cast<int>(back[x]) > layer) continue;
      if (static_cast<int>(front[x]) > layer) {
        separate(layer, hidden.colour.pixel(x, y), back + x, 1, channels, out);
        // The estimated background is weighted so that it is used only where no real one is visible.
        scale_pixel(layered_channels(channels), out, kEnoughSeen * hidden.confidence.row(y)[x], out);
      } else if (const float uncovered = 1 - hidden.cover.row(y)[x]; uncovered > 0) {
        unmix(hidden.colour.pixel(x, y), uncovered, channels, out);
      }
    }
  }

  // Moves the share `uncovered` of a separated pixel, which has `colour`, out of its layer and behind it.
  static void unmix(const float* colour, float uncovered, int channels, float* layered) {
    float* const cover = layered + std::ptrdiff_t{2} * channels;
    blend_pixel(channels, colour, -uncovered * cover[0], 1, layered);
    blend_pixel(channels, colour, uncovered * (1 - cover[1]), 1, layered + channels);
    cover[0] *= 1 - uncovered;
    cover[1] += uncovered * (1 - cover[1]);
  }
};

class Layers {
 public:
  Layers(Backend& backend, const ThinLens& lens, const Scene& scene)
      : scene_(scene), index_(scene.positions, scene.hidden.defocus) {
    const Shape& shape = scene.image.shape;
    const std::uint64_t present = index_.near({0, shape.width}, {0, shape.height});
    for (const float defocus : layer_defocus(lens)) {
      const int number = static_cast<int>(layers_.size());
      DepthLayer& layer = layers_.emplace_back(DepthLayer{LayerBlur::support_radius(lens, defocus)});
      if ((present >> number & 1) != 0)
        layer.blur = std::make_unique<LayerBlur>(backend, lens, defocus,
                                                 pixels_that_matter(number, layer.support_radius.y));
    }
  }

  Image render(Range columns, Range rows) const {
    const int channels = scene_.image.shape.channels;
    Image result = Image::filled({columns.size(), rows.size(), channels}, 0);
    Image unknown = Image::filled(result.shape().with_channels(1), 1);
    for (int number = 0; number < std::ssize(layers_); ++number) {
      PerAxis<Range> lit{columns, rows};
      if (!layers_[number].blur || !index_.shrink_to(number, layers_[number].support_radius, lit)) continue;
      FunctionSink sink([&](int y, Range part, const float* layered) {
        const PerAxis<int> at{lit.x.first + part.first, lit.y.first + y};
        lay_over(number, layered, scene_.positions.pixel(at.x, at.y), part.size(), channels,
                 result.pixel(at.x - columns.first, at.y - rows.first),
                 unknown.pixel(at.x - columns.first, at.y - rows.first));
      });
      layers_[number].blur->run(pixels_of(number), lit, sink);
    }
    return result;
  }

 private:
  struct DepthLayer {
    PerAxis<int> support_radius;
    std::unique_ptr<LayerBlur> blur;  // null if the layer has no pixels
  };

  Shape layered_shape() const {
    return scene_.image.shape.with_channels(layered_channels(scene_.image.shape.channels));
  }

  ComputedSource pixels_of(int layer) const {
    return {layered_shape(),
            [this, layer](int y, Range columns, float* out) { scene_.read_layer(layer, y, columns, out); }};
  }

  // Returns the layer's pixels, with zeros in the bands that cannot affect the result. The blur is used
  // within one radius of the layer's pixels, and depends on what lies within a second radius.
  ComputedSource pixels_that_matter(int layer, int support_radius) const {
    constexpr int kBand = 32;
    const Shape shape = layered_shape();
    std::vector<bool> matters(ceil_div(shape.height, kBand));
    for (int band = 0; band * kBand < shape.height; ++band) {
      const std::uint64_t near =
          index_.near({0, shape.width}, {band * kBand, (band + 1) * kBand}, {0, 2 * support_radius});
      matters[band] = (near >> layer & 1) != 0;
    }
    return {shape, [=, this](int y, Range columns, float* out) {
              if (matters[y / kBand]) return scene_.read_layer(layer, y, columns, out);
              std::fill_n(out, columns.size() * shape.channels, 0.0F);
            }};
  }

  const Scene& scene_;
  LayerIndex index_;
  std::vector<DepthLayer> layers_;
};

}  // namespace

void draw_through_lens(Backend& backend, const ThinLens& lens, ConstView image, Image depth, RowSink& sink) {
  const Scene scene(lens, image, std::move(depth));
  const Layers layers(backend, lens, scene);
  write_windows(image.shape, [&](Range columns, Range rows) { return layers.render(columns, rows); }, sink);
}

std::size_t lens_bytes(Backend& backend, const ThinLens& lens, Shape shape) {
  return HiddenSurface::bytes(shape) +
         LayerBlur::bytes(backend, lens, shape.with_channels(layered_channels(shape.channels)));
}

}  // namespace pyrblur
