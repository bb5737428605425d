// The image is blurred by a ladder of sigmas, and each pixel blends the two rungs around its own sigma so
// that its variance is right. A rung is computed only in the windows that use it.
#include "core/ops/blur/variable_blur.h"

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <memory>
#include <optional>

#include "core/image/adaptors.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/common/luminance.h"
#include "core/ops/common/pixel_math.h"
#include "core/ops/common/windows.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

constexpr int kRungsPerOctave = 3;
// Below this a Gaussian is almost the identity, which is the lowest rung.
constexpr double kLeastSigma = 0.35;

// From here up, the rungs of an octave share a reduction of the whole image. Below, it would be too large.
constexpr double kSharedOctaveSigma = 7;

struct Rung {
  float variance;                       // This is the square of the map's value at this rung.
  std::shared_ptr<const Image> coarse;  // This is null if the plan starts from the image itself.
  Plan plan;                            // This is empty if no pixel uses this rung.
};

// The variances of a rung and its neighbours, between which its weight rises and falls.
struct Hat {
  float below;
  float own;
  float above;
};

struct Bounds {
  float least = INFINITY;
  float most = 0;
};

float variance_at(float amount, float most) {
  const float clamped = std::min(std::max(amount, 0.0F), most);
  return clamped * clamped;
}

Bounds variance_bounds(ConstView map, float most) {
  // Floats that are not negative sort as their bits do, and only integer minima are vectorised.
  std::int32_t low = std::bit_cast<std::int32_t>(most);
  std::int32_t high = 0;
  for (int y = 0; y < map.shape.height; ++y) {
    for (const float value : std::span(map.row(y), map.shape.width)) {
      low = std::min(low, std::bit_cast<std::int32_t>(value));
      high = std::max(high, std::bit_cast<std::int32_t>(value));
    }
  }
  return {variance_at(std::bit_cast<float>(std::max(low, 0)), most),
          variance_at(std::bit_cast<float>(high), most)};
}

Bounds whole_map_bounds(ConstView map, float most) {
  std::vector<Bounds> rows(map.shape.height);
  for_each_row(map.shape,
               [&](int y) { rows[y] = variance_bounds(map.crop({0, map.shape.width}, {y, y + 1}), most); });
  Bounds all;
  for (const Bounds& row : rows) all = {std::min(all.least, row.least), std::max(all.most, row.most)};
  return all;
}

// Rungs are numbered from the map value 1, so that the size asked for is met exactly.
float variance_of(int step) { return static_cast<float>(std::exp2(2.0 * step / kRungsPerOctave)); }

PerAxis<double> sigma_of(double step, PerAxis<double> sigma) {
  const double scale = std::exp2(step / kRungsPerOctave);
  return {sigma.x * scale, sigma.y * scale};
}

// Returns the rungs from the unblurred image up to the largest variance that the map has.
std::vector<Rung> make_rungs(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image,
                             Bounds used) {
  const double widest = std::max(sigma.x, sigma.y);
  const int lowest =
      static_cast<int>(std::ceil(kRungsPerOctave * std::log2(std::max(kLeastSigma / widest, 1e-18))));
  std::vector<Rung> rungs{{0}};
  CoarseGrid grid({}, image.shape, edge);
  std::shared_ptr<const Image> coarse;
  std::optional<int> grid_octave;
  for (int step = lowest; rungs.back().variance < used.most; ++step) {
    Rung& rung = rungs.emplace_back(Rung{variance_of(step)});
    if (variance_of(step + 1) <= used.least) continue;
    const int octave = floor_div(step, kRungsPerOctave);
    if (widest * std::exp2(octave) < kSharedOctaveSigma) {
      rung.plan = plan_blur({sigma_of(step, sigma), edge}, image.shape.width, image.shape.height);
      continue;
    }
    if (grid_octave != octave) {
      const CoarseGrid finer = grid;
      grid = CoarseGrid(sigma_of(octave * kRungsPerOctave, sigma), image.shape, edge);
      grid_octave = octave;
      if (!grid.is_full_size())
        coarse =
            std::make_shared<Image>(grid.reduce_further(backend, finer, coarse ? coarse->view() : image));
    }
    rung.coarse = coarse;
    rung.plan = grid.finish(sigma_of(step, sigma));
  }
  return rungs;
}

class Ladder {
 public:
  Ladder(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image, ConstView map)
      : backend_(backend),
        image_(image),
        map_(map),
        most_(static_cast<float>(std::min(kMaxSigma / std::max(sigma.x, sigma.y), 1e18))),
        rungs_(make_rungs(backend, sigma, edge, image, whole_map_bounds(map, most_))) {}

  Image render(Range columns, Range rows) const {
    const ConstView map = map_.crop(columns, rows);
    const Bounds bounds = variance_bounds(map, most_);
    Image sum = Image::filled({columns.size(), rows.size(), image_.shape.channels}, 0);
    for (std::size_t index = 0; index < rungs_.size(); ++index) {
      const Rung& rung = rungs_[index];
      const float below = index > 0 ? rungs_[index - 1].variance : -1;
      const float above = index + 1 < rungs_.size() ? rungs_[index + 1].variance : 2 * rung.variance + 1;
      if (below >= bounds.most || above <= bounds.least) continue;
      const auto add = [&](int y, Range part, const float* blurred) {
        add_share(blurred, map.pixel(part.first, y), part.size(), {below, rung.variance, above},
                  sum.pixel(part.first, y));
      };
      if (index == 0) {
        for (int y = 0; y < rows.size(); ++y)
          add(y, {0, columns.size()}, image_.pixel(columns.first, rows.first + y));
      } else {
        FunctionSink sink(add);
        run_in_window(backend_, rung.plan, ViewSource(rung.coarse ? *rung.coarse : image_), {columns, rows},
                      sink);
      }
    }
    return sum;
  }

 private:
  void add_share(const float* blurred, const float* map, int count, Hat hat, float* sum) const {
    std::array<float, kWindowSide> weights;
    const float rise = 1 / (hat.own - hat.below);
    const float fall = 1 / (hat.above - hat.own);
    for (int x = 0; x < count; ++x) {
      const float offset = variance_at(map[x], most_) - hat.own;
      weights[x] = std::max(1 - std::max(-offset * rise, offset * fall), 0.0F);
    }
    with_channel_count(image_.shape.channels, [&weights, blurred, count, sum](const auto channels) {
      for (std::ptrdiff_t x = 0; x < count; ++x)
        blend_pixel(channels, blurred + x * channels, weights[x], 1, sum + x * channels);
    });
  }

  Backend& backend_;
  ConstView image_;
  ConstView map_;
  float most_;  // This value of the map gives kMaxSigma.
  std::vector<Rung> rungs_;
};

}  // namespace

void blur_by_map(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image, ConstView map,
                 RowSink& sink) {
  if (sigma == PerAxis<double>{}) return write_all(image, sink);
  const Ladder ladder(backend, sigma, edge, image, map);
  write_windows(image.shape, [&](Range columns, Range rows) { return ladder.render(columns, rows); }, sink);
}

double greatest_map_value(ConstView map) { return std::sqrt(whole_map_bounds(map, 1).most); }

std::size_t blur_by_map_bytes(Backend& backend, PerAxis<double> sigma, Shape shape) {
  // The first reduced image has at most 2/7 of the samples along an axis, and each further one has half.
  return shape.float_bytes() * (shrinks_evenly(sigma, shape) ? 1 : 5) / 8 + backend_bytes(backend, shape);
}

}  // namespace pyrblur
