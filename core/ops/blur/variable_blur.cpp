// The image is blurred by a ladder of sigmas, and each pixel blends the two rungs around its own sigma so
// that its variance is right. A rung is computed only in the windows that use it.
#include "core/ops/blur/variable_blur.h"

#include <fmt/format.h>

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
#include "core/ops/fill/inpaint.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

constexpr int kRungsPerOctave = 3;
// Below this a Gaussian is almost the identity, which is the lowest rung.
constexpr double kLeastSigma = 0.35;

// From here up, the rungs of an octave share a reduction of the whole image. Below, it would be too large.
constexpr double kSharedOctaveSigma = 7;

struct Rung {
  float variance;                       // in units of the map, squared
  std::shared_ptr<const Image> coarse;  // or nothing, if the plan starts from the image
  Plan plan;                            // empty if no pixel uses this rung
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

// From the image itself up to the largest variance that the map has.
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
  float most_;  // the map value that gives kMaxSigma
  std::vector<Rung> rungs_;
};

void blur_by_map(Backend& backend, PerAxis<double> sigma, PerAxis<Edge> edge, ConstView image, ConstView map,
                 RowSink& sink) {
  if (sigma == PerAxis<double>{}) return write_all(image, sink);
  const Ladder ladder(backend, sigma, edge, image, map);
  write_windows(image.shape, [&](Range columns, Range rows) { return ladder.render(columns, rows); }, sink);
}

// People hide faces with this. A black map does nothing, and nor does a label image of 0 and 1 out of 255.
void warn_if_idle(Job& job, const std::string& name, double sigma, ConstView map) {
  constexpr double kVisibleSigma = 0.5;
  constexpr double kLeastMeant = 0.02;
  const double most = std::sqrt(whole_map_bounds(map, 1).most);
  if (sigma == 0 || most >= 1 || (most >= kLeastMeant && most * sigma >= kVisibleSigma)) return;
  job.warn(
      {fmt::format("the map {} is at most {:.2g}, where white is 1, so next to nothing is blurred: sigma "
                   "stays within {:.2g}",
                   name, most, most * sigma)});
}

std::size_t ladder_bytes(Backend& backend, PerAxis<double> sigma, Shape shape) {
  // The first reduced image has at most 2/7 of the samples along an axis, and each further one has half.
  return shape.float_bytes() * (shrinks_evenly(sigma, shape) ? 1 : 5) / 8 + backend_bytes(backend, shape);
}

}  // namespace

Operation variable_blur(const Blur& settings, const SideInput& map) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const BlurSpec spec = settings.on(picture);
    warn_if_sphere(picture, spec.edge, context.job);
    const SidePlane plane(map, picture, context);
    Job& job = context.job;
    // A map that is one pixel wide or high is a gradient, and has no shape of its own.
    if (!plane.has_same_shape() && plane.size().x > 1 && plane.size().y > 1) {
      job.warn({fmt::format(
          "the map {} has {}x{} pixels, and is stretched over a picture that is displayed as {}x{}", map.name,
          plane.size().x, plane.size().y, plane.picture_size().x, plane.picture_size().y)});
    }
    const auto bytes = [=, &job](Shape shape) {
      return plane.bytes() + ladder_bytes(job.backend(), spec.sigma, shape);
    };
    Stage stage = Stage::drawing(picture, bytes, [=, &job](ConstView image, RowSink& sink) {
      Image amounts = plane.read();
      fill_nonfinite(amounts.view());
      warn_if_idle(job, map.name, std::max(spec.sigma.x, spec.sigma.y), amounts);
      blur_by_map(job.backend(), spec.sigma, spec.edge, image, amounts, sink);
    });
    stage.is_average = true;
    return {stage};
  }};
}

}  // namespace pyrblur::ops
