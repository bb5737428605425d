#include "core/engine/plan/disc.h"

#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "core/engine/plan/gaussian.h"
#include "core/engine/plan/kernel.h"
#include "core/engine/plan/paper.h"

namespace pyrblur {
namespace {

using Point = std::complex<double>;

constexpr int kTaps = 24;
constexpr double kRadiusInSigmas = 2.6;
// A pixel of the sampled level spans at most this many sigmas. It is then about as wide as the space between
// taps.
constexpr double kTexelSigmas = 1.2;

// Returns Mitchell's best-candidate points in the unit disc. The C++ standard fixes this generator's
// sequence.
std::vector<Point> poisson_points() {
  constexpr int kCandidates = 200;
  std::minstd_rand random(2010);
  const auto uniform = [&] { return static_cast<double>(random()) / std::minstd_rand::modulus; };
  std::vector<Point> points{0};
  while (points.size() < kTaps) {
    Point best;
    double best_clearance = 0;
    for (int attempt = 0; attempt < kCandidates; ++attempt) {
      const double radius = std::sqrt(uniform());
      const Point candidate = std::polar(radius, 2 * std::numbers::pi * uniform());
      // Keeping clear of the rim stops the points from crowding onto it.
      double clearance = 2 * (1 - radius);
      for (const Point& point : points) clearance = std::min(clearance, std::abs(candidate - point));
      if (clearance > best_clearance) std::tie(best, best_clearance) = std::pair(candidate, clearance);
    }
    points.push_back(best);
  }
  return points;
}

// A Disc holds Gaussian-weighted taps with zero mean and unit variance along each axis.
struct Disc {
  std::vector<Point> points = poisson_points();
  std::vector<float> weights;
  double radius = 0;

  Disc() {
    const auto density = [](Point point) { return std::exp(-std::norm(point * kRadiusInSigmas) / 2); };
    double total = 0;
    for (const Point& point : points) total += density(point);
    Point mean;
    for (const Point& point : points) {
      weights.push_back(static_cast<float>(density(point) / total));
      mean += point * double{weights.back()};
    }
    double spread = 0;
    for (int tap = 0; tap < kTaps; ++tap) spread += weights[tap] * std::norm(points[tap] - mean) / 2;
    for (Point& point : points) {
      point = (point - mean) / std::sqrt(spread);
      radius = std::max(radius, std::abs(point));
    }
  }
};

struct DiscAxis {
  AxisPlan chain;
  float scale;
  float origin;
  double spread;  // the disc's sigma, in pixels of the level
};

DiscAxis plan_axis(double sigma, int length, Edge edge, double radius) {
  sigma = effective_sigma(sigma, length, edge);
  const AnalysisFilter filter = find_analysis_filter("quadratic");
  const int levels = static_cast<int>(std::log2(std::max(sigma * kTexelSigmas, 1.0)));
  const double texel = std::exp2(levels);
  const double prefiltered = variance(filter.terms[0].kernel) * (texel * texel - 1) / 3 + texel * texel / 6;
  const double spread = sigma > 0 ? std::sqrt(sigma * sigma - prefiltered) / texel : 0;

  const int margin = static_cast<int>(std::ceil(radius * spread)) + 2;
  const Range needed{-margin, ceil_div(length, 1 << levels) + margin};
  AxisPlan chain{length};
  const Level level = plan_analysis(filter, levels, needed, edge, chain);
  chain.middle = Stencil{}.place(level, needed);
  return {chain, static_cast<float>(1 / texel), static_cast<float>(margin), spread};
}

}  // namespace

PoissonPlan plan_poisson(PerAxis<double> sigma, PerAxis<int> size, PerAxis<Edge> edge) {
  static const Disc disc;
  const DiscAxis x = plan_axis(sigma.x, size.x, edge.x, disc.radius);
  const DiscAxis y = plan_axis(sigma.y, size.y, edge.y, disc.radius);
  PoissonPlan plan{join_axes(x.chain, y.chain),
                   {size.x, size.y, {x.scale, y.scale}, {x.origin, y.origin}, disc.weights}};
  for (int rotation = 0; rotation < DiscPlan::kRotations; ++rotation) {
    const Point turn = std::polar(1.0, 2 * std::numbers::pi * rotation / DiscPlan::kRotations);
    for (const Point& point : disc.points) {
      const Point turned = point * turn;
      plan.disc.offsets.push_back(
          {static_cast<float>(turned.real() * x.spread), static_cast<float>(turned.imag() * y.spread)});
    }
  }
  return plan;
}

}  // namespace pyrblur
