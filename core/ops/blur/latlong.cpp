// Away from the poles, diffusion on the sphere splits into blurs along the parallels and the meridians.
#include "core/ops/blur/latlong.h"

#include <cmath>
#include <numbers>

#include "core/engine/plan/gaussian.h"
#include "core/engine/plan/paper.h"
#include "core/ops/blur/polar_cap.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// The polar caps take over between these distances from a pole, in sigmas.
constexpr double kCapInner = 5;
constexpr double kCapOuter = 8;
// Sampled Gaussians narrower than 1 do not add up as continuous ones do.
constexpr double kMinHalvedSigma = 1.5;
// Rows are interpolated between blurs whose sigmas differ by at most this factor.
constexpr double kSigmaRatio = 1.1;

double cos_latitude(int row, int height) { return std::sin((row + 0.5) * std::numbers::pi / height); }

BlurSpec planar(BlurSpec spec, PerAxis<double> sigma) {
  spec.sphere = Sphere::none;
  spec.levels.reset();
  spec.edge = {Edge::wrap, Edge::wrap};
  const auto allowed = [&](double value) {
    return value > 0 ? std::clamp(value, min_sigma(spec.method), kMaxSigma) : 0;
  };
  spec.sigma = {allowed(sigma.x), allowed(sigma.y)};
  return spec;
}

// Sigma grows as the parallels shrink. Rows that lie between two sigmas of a geometric ladder get a blend of
// both that has the right variance.
void blur_parallels(Backend& backend, const BlurSpec& spec, double equator_sigma, Image& image) {
  const int height = image.height();
  const auto variance = [&](int row) {
    return std::pow(effective_sigma(equator_sigma / cos_latitude(row, height), image.width(), Edge::wrap), 2);
  };
  std::vector<Range> bands;
  for (int first = 0, last = 0; first < height; first = last) {
    double least = variance(first);
    double most = least;
    // A band stays on one side of the equator, so that its ends have the extreme sigmas.
    const int limit = first < height / 2 ? height / 2 : height;
    for (; last < limit; ++last) {
      least = std::min(least, variance(last));
      most = std::max(most, variance(last));
      if (most > least * kSigmaRatio * kSigmaRatio) break;
    }
    bands.push_back({first, last});
  }

  parallel_for(static_cast<int>(bands.size()), [&](int index) {
    const View band = image.view().crop({0, image.width()}, bands[index]);
    const double top = variance(bands[index].first);
    const double bottom = variance(bands[index].last - 1);
    const Image upper = blur(backend, planar(spec, {std::sqrt(top), 0}), band);
    const Image lower =
        top == bottom ? Image::copy_of(upper) : blur(backend, planar(spec, {std::sqrt(bottom), 0}), band);
    for (int y = 0; y < band.shape.height; ++y) {
      const auto share =
          static_cast<float>(top == bottom ? 0 : (variance(bands[index].first + y) - top) / (bottom - top));
      for (std::size_t at = 0; at < band.shape.row_samples(); ++at) {
        band.row(y)[at] = (1 - share) * upper.row(y)[at] + share * lower.row(y)[at];
      }
    }
  });
}

// Returns a row's weight in a blur along the meridians. The square root of its area gives the drift towards
// the equator that diffusion on a sphere has.
float row_weight(int row, int height) { return static_cast<float>(std::sqrt(cos_latitude(row, height))); }

// This source presents each column as a whole great circle, down one meridian and up the opposite one. The
// pixels can be weighted by row_weight().
class GreatCircles final : public RowSource {
 public:
  GreatCircles(ConstView image, bool weighted) : image_(image), weighted_(weighted) {}
  Shape shape() const override {
    return {image_.shape.width, 2 * image_.shape.height, image_.shape.channels};
  }

  const float* read(int y, Range columns, float* scratch) const override {
    const auto [width, height, channels] = image_.shape;
    const int row = source_index(y, height, Edge::mirror);
    const float weight = (weighted_ ? row_weight(row, height) : 1) / 2;
    // With an odd width, the opposite meridian lies between two columns.
    const int turn = y < height ? 0 : width / 2;
    const int other_turn = y < height ? 0 : (width + 1) / 2;
    float* out = scratch;
    for (int x = columns.first; x < columns.last; ++x) {
      const float* one = image_.pixel((x + turn) % width, row);
      const float* other = image_.pixel((x + other_turn) % width, row);
      for (int channel = 0; channel < channels; ++channel)
        *out++ = weight * one[channel] + weight * other[channel];
    }
    return scratch;
  }

 private:
  ConstView image_;
  bool weighted_;
};

// This sink keeps the first half of each great circle, divided by the blurred weights.
class FrontMeridians final : public RowSink {
 public:
  FrontMeridians(View image, ConstView weights) : image_(image), weights_(weights) {}

  void write(int y, Range columns, float* pixels) override {
    if (y >= image_.shape.height) return;
    const float scale = 1 / *weights_.row(y);
    float* out = image_.pixel(columns.first, y);
    for (int at = 0; at < columns.size() * image_.shape.channels; ++at) out[at] = pixels[at] * scale;
  }

 private:
  View image_;
  ConstView weights_;
};

Image blur_meridians(Backend& backend, const BlurSpec& spec, double sigma, ConstView image) {
  const auto blur_circles = [&](ConstView input, RowSink& sink) {
    // The Poisson disc differs from column to column, so dividing by one column of blurred weights would not
    // undo the weighting.
    GreatCircles source(input, spec.method != Method::poisson);
    blur(backend, planar(spec, {0, sigma}), source, sink);
  };
  Image weights({1, 2 * image.shape.height, 1});
  ViewSink weight_sink(weights.view());
  blur_circles(Image::filled({1, image.shape.height, 1}, 1), weight_sink);

  Image result(image.shape);
  FrontMeridians sink(result.view(), weights);
  blur_circles(image, sink);
  return result;
}

void fade_in(ConstView cap, double sigma, View map) {
  for_each_row(cap.shape, [&](int y) {
    const double depth = std::clamp((kCapOuter - (y + 0.5) / sigma) / (kCapOuter - kCapInner), 0.0, 1.0);
    const auto share = static_cast<float>(depth * depth * (3 - 2 * depth));
    for (std::size_t at = 0; at < cap.shape.row_samples(); ++at) {
      map.row(y)[at] = (1 - share) * map.row(y)[at] + share * cap.row(y)[at];
    }
  });
}

View upside_down(View view) { return {view.row(view.shape.height - 1), view.shape, -view.stride}; }

Image blur_latlong(Backend& backend, const BlurSpec& spec, Image image) {
  PerAxis<double> sigma = spec.sigma;
  if (spec.levels)
    sigma = {std::sqrt(paper_variance(*spec.filter, spec.levels->x)),
             std::sqrt(paper_variance(*spec.filter, spec.levels->y))};
  // The polar caps support only blurs that are round on the sphere. A map that is not 2:1 has oblong pixels.
  const bool is_round =
      std::abs(2 * sigma.x * image.height() - sigma.y * image.width()) < 0.05 * sigma.y * image.width();
  if (is_round && 2 * kCapOuter * sigma.y >= image.height())
    return blur_polar_cap(backend, image, image.height(), sigma.y);
  Image north;
  Image south;
  if (is_round) {
    const int rows = static_cast<int>(std::ceil(kCapOuter * sigma.y));
    north = blur_polar_cap(backend, image, rows, sigma.y);
    south = blur_polar_cap(backend, upside_down(image.view()), rows, sigma.y);
  }

  // The two directions do not commute. The error is least with half of the blur along the parallels before
  // the blur along the meridians, and half after.
  const bool halves = sigma.x >= kMinHalvedSigma && sigma.y > 0;
  const double each = halves ? sigma.x / std::numbers::sqrt2 : sigma.x;
  if (halves) blur_parallels(backend, spec, each, image);
  if (sigma.y > 0) image = blur_meridians(backend, spec, sigma.y, image);
  if (sigma.x > 0) blur_parallels(backend, spec, each, image);
  if (is_round) {
    fade_in(north, sigma.y, image.view());
    fade_in(south, sigma.y, upside_down(image.view()));
  }
  return image;
}

}  // namespace

Work latlong_work(Backend& backend, const BlurSpec& spec, Shape shape) {
  const auto bytes = [&backend, spec](Shape map) {
    BlurSpec flat = spec;
    flat.sphere = Sphere::none;
    return map.float_bytes() * 5 / 2 + blur_bytes(backend, flat, {map.width, 2 * map.height, map.channels});
  };
  return Work::of_image(shape, bytes, [&backend, spec](ConstView map, RowSink& sink) {
    write_all(blur_latlong(backend, spec, Image::copy_of(map)), sink);
  });
}

}  // namespace pyrblur
