#include "core/ops/dof/hidden_surface.h"

#include <array>
#include <cmath>
#include <optional>

#include "core/image/edge.h"
#include "core/ops/common/pixel_math.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

using Offset = PerAxis<int>;

// Between neighbouring pixels, a change of sigma larger than this is a silhouette and not a slope.
constexpr float kJump = 1;
// Over a longer distance, a silhouette is a change of more than this for each pixel.
constexpr float kSteepestSlope = 0.4F;

constexpr Offset kCompass[] = {{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}};

// A Ray addresses the pixels on a line through `start`. It stops at the border.
struct Ray {
  Offset start;
  Offset step;

  const float* at(ConstView image, int steps) const {
    return image.pixel(std::clamp(start.x + steps * step.x, 0, image.shape.width - 1),
                       std::clamp(start.y + steps * step.y, 0, image.shape.height - 1));
  }
};

// Returns the share of `front` in a mix of `back` and `front` that gives `colour`. Returns nothing if
// `colour` is further from every such mix than `tolerance` times the distance between the two.
std::optional<float> share_of_mix(const float* colour, const float* back, const float* front, int channels,
                                  double tolerance) {
  double way = 0;
  double along = 0;
  double distance = 0;
  double magnitude = 0;
  double least = 0;  // This is the least share that leaves the front no negative light.
  for (int channel = 0; channel < channels; ++channel) {
    const double step = 1.0 * front[channel] - back[channel];
    const double offset = 1.0 * colour[channel] - back[channel];
    way += step * step;
    magnitude += 1.0 * back[channel] * back[channel];
    along += step * offset;
    distance += offset * offset;
    if (back[channel] > 0) least = std::max(least, -offset / back[channel]);
  }
  // Two colours that differ only by rounding are one colour, or noise would decide what is a silhouette.
  constexpr double kLeastContrast = 1e-4;
  if (way <= kLeastContrast * kLeastContrast * magnitude) return std::nullopt;
  const double share = std::clamp(along / way, 0.0, 1.0);
  if (distance - 2 * share * along + share * share * way > tolerance * tolerance * way) return std::nullopt;
  return static_cast<float>(std::clamp(least, share, 1.0));
}

class SilhouetteFinder {
 public:
  SilhouetteFinder(ConstView image, ConstView defocus) : image_(image), defocus_(defocus) {}

  struct Mix {
    float near;  // `near` and `far` are the two surfaces' defocus
    float far;
    float cover;
    const float* back;
  };

  // Returns the two surfaces in a pixel, if its colour lies between the colours on either side of a
  // silhouette.
  std::optional<Mix> mix_at(Offset pixel) const {
    float near = defocus_.row(pixel.y)[pixel.x];
    float far = near;
    for (const Offset step : kCompass) {
      near = std::min(near, *Ray{pixel, step}.at(defocus_, 1));
      far = std::max(far, *Ray{pixel, step}.at(defocus_, 1));
    }
    if (far - near <= 2 * kJump) return std::nullopt;
    const float middle = (near + far) / 2;
    const Ray ray{pixel, towards_near(pixel, middle)};
    const auto is_near = [&](int steps) { return *ray.at(defocus_, steps) < middle; };
    if (!is_near(1) || is_near(-1)) return std::nullopt;

    // The pixel across the silhouette may be mixed too, so the next is better.
    const int front = is_near(2) ? 2 : 1;
    const int back = is_near(0) && !is_near(-2) ? -2 : -1;
    const auto share = [&](const float* colour, double tolerance) {
      return share_of_mix(colour, ray.at(image_, back), ray.at(image_, front), image_.shape.channels,
                          tolerance)
          .value_or(0);
    };
    // An object's own texture must not pass for a mix, or what is in focus would change.
    const auto is_plain = [&](Offset step) {
      return share(Ray{{pixel.x + 3 * ray.step.x, pixel.y + 3 * ray.step.y}, step}.at(image_, 1), 0.1) >=
             0.9F;
    };
    if (is_near(0) && !std::all_of(std::begin(kCompass), std::end(kCompass), is_plain)) return std::nullopt;
    const float cover = share(ray.at(image_, 0), is_near(0) ? 0.1 : 0.3);
    if (cover < 0.04F || (is_near(0) && cover > 0.96F)) return std::nullopt;
    return Mix{*ray.at(defocus_, is_near(0) ? 0 : 1), *ray.at(defocus_, is_near(0) ? -1 : 0), cover,
               ray.at(image_, back)};
  }

 private:
  Offset towards_near(Offset pixel, float middle) const {
    Offset sum;
    for (const Offset step : kCompass) {
      const int weight = *Ray{pixel, step}.at(defocus_, 1) >= middle ? 0 : step.x == 0 || step.y == 0 ? 2 : 1;
      sum = {sum.x + weight * step.x, sum.y + weight * step.y};
    }
    const auto rounded = [](int own, int other) {
      return 2 * std::abs(own) <= std::abs(other) ? 0 : own > 0 ? 1 : -1;
    };
    return {rounded(sum.x, sum.y), rounded(sum.y, sum.x)};
  }

  ConstView image_;
  ConstView defocus_;
};

// For each square cell of pixels, a SilhouetteMap records the largest defocus at a silhouette in it, or minus
// infinity if there is none.
class SilhouetteMap {
 public:
  static constexpr int kCell = 8;

  explicit SilhouetteMap(ConstView defocus)
      : far_(Image::filled({ceil_div(defocus.shape.width, kCell), ceil_div(defocus.shape.height, kCell), 1},
                           -INFINITY)) {
    const int width = defocus.shape.width;
    parallel_for(far_.height(), [&](int row) {
      for (int y = row * kCell; y < std::min((row + 1) * kCell, defocus.shape.height); ++y) {
        const float* const own = defocus.row(y);
        const float* const below = defocus.row(std::min(y + 1, defocus.shape.height - 1));
        for (int x = 0; x < width; ++x) {
          const float right = own[std::min(x + 1, width - 1)];
          if (std::max(std::abs(right - own[x]), std::abs(below[x] - own[x])) > kJump)
            far_.row(row)[x / kCell] = std::max({far_.row(row)[x / kCell], own[x], right, below[x]});
        }
      }
    });
  }

  // Returns the largest defocus at a silhouette within `radius` pixels of a cell.
  float far_around(Offset cell, int radius) const {
    const int cells = ceil_div(radius, kCell);
    float far = -INFINITY;
    for (int y = std::max(cell.y - cells, 0); y <= std::min(cell.y + cells, far_.height() - 1); ++y) {
      for (int x = std::max(cell.x - cells, 0); x <= std::min(cell.x + cells, far_.width() - 1); ++x)
        far = std::max(far, far_.row(y)[x]);
    }
    return far;
  }

  // Calls `visit` with each cell and its pixels.
  void for_each_cell(Shape shape, const auto& visit) const {
    parallel_for(far_.height(), [&](int y) {
      for (int x = 0; x < far_.width(); ++x) {
        visit(Offset{x, y}, clipped({0, shape.width}, shifted({0, kCell}, x * kCell)),
              clipped({0, shape.height}, shifted({0, kCell}, y * kCell)));
      }
    });
  }

 private:
  Image far_;
};

// Returns how many pixels behind a silhouette the background is estimated. Further in, the blur of the
// object's surroundings stands in for it.
int look_behind(float defocus) {
  return std::abs(defocus) < 0.5F ? 0 : static_cast<int>(std::min(4 + std::abs(defocus) / 4, 32.0F));
}

// Returns the number of steps to the first pixel that lies behind a silhouette, or 0 if there is none. The
// search takes growing strides.
int steps_to_background(ConstView defocus, Ray ray, int most) {
  const float own = *ray.at(defocus, 0);
  const auto is_behind = [&](int steps) {
    return *ray.at(defocus, steps) - own > std::max(kJump, kSteepestSlope * static_cast<float>(steps));
  };
  for (int before = 0, after = 1; before < most;
       before = after, after = std::min(after + 1 + after / 2, most)) {
    if (!is_behind(after)) continue;
    while (after - before > 1) (is_behind((before + after) / 2) ? after : before) = (before + after) / 2;
    return after;
  }
  return 0;
}

// What is behind a pixel is the mean of the background in eight directions, the nearest counting the most.
void continue_background(ConstView image, ConstView defocus, Offset pixel, HiddenSurface& hidden) {
  const float own = defocus.row(pixel.y)[pixel.x];
  float* const colour = hidden.colour.pixel(pixel.x, pixel.y);
  float total = 0;
  float nearest = 0;
  for (const Offset step : kCompass) {
    const Ray ray{pixel, step};
    const int steps = steps_to_background(defocus, ray, look_behind(own));
    if (steps == 0) continue;
    const float weight = 1 / static_cast<float>(steps * steps * (step.x * step.x + step.y * step.y));
    if (total == 0) std::fill_n(colour, image.shape.channels, 0.0F);
    total += weight;
    blend_pixel(image.shape.channels, ray.at(image, steps), weight / total, 1 - weight / total, colour);
    if (weight > nearest) hidden.defocus.row(pixel.y)[pixel.x] = *ray.at(defocus, steps);
    nearest = std::max(nearest, weight);
  }
  if (total == 0) return;
  hidden.cover.row(pixel.y)[pixel.x] = 1;
  const float share_of_way = 1 / std::sqrt(nearest) / static_cast<float>(look_behind(own) + 1);
  hidden.confidence.row(pixel.y)[pixel.x] = std::clamp(2 - 2 * share_of_way, 0.0F, 1.0F);
}

}  // namespace

HiddenSurface find_hidden_surface(ConstView image, Image& defocus) {
  HiddenSurface hidden{Image::copy_of(defocus), Image(image.shape), Image(defocus.shape()),
                       Image(defocus.shape())};
  const SilhouetteMap silhouettes(defocus);
  Image nearer = Image::copy_of(defocus);
  const SilhouetteFinder finder(image, defocus);
  silhouettes.for_each_cell(image.shape, [&](Offset cell, Range columns, Range rows) {
    if (std::isinf(silhouettes.far_around(cell, 1))) return;
    for (int y = rows.first; y < rows.last; ++y) {
      for (int x = columns.first; x < columns.last; ++x) {
        const std::optional<SilhouetteFinder::Mix> mix = finder.mix_at({x, y});
        if (!mix) continue;
        nearer.row(y)[x] = mix->near;
        hidden.defocus.row(y)[x] = mix->far;
        hidden.cover.row(y)[x] = mix->cover;
        hidden.confidence.row(y)[x] = 1;
        std::copy_n(mix->back, image.shape.channels, hidden.colour.pixel(x, y));
      }
    }
  });
  defocus = std::move(nearer);

  silhouettes.for_each_cell(image.shape, [&](Offset cell, Range columns, Range rows) {
    int radius = 0;
    for (int y = rows.first; y < rows.last; ++y) {
      for (int x = columns.first; x < columns.last; ++x)
        radius = std::max(radius, look_behind(defocus.row(y)[x]));
    }
    const float far = silhouettes.far_around(cell, radius);
    for (int y = rows.first; y < rows.last; ++y) {
      for (int x = columns.first; x < columns.last; ++x) {
        const float own = defocus.row(y)[x];
        if (far - own > kJump && hidden.defocus.row(y)[x] == own)
          continue_background(image, defocus, {x, y}, hidden);
      }
    }
  });
  return hidden;
}

}  // namespace pyrblur
