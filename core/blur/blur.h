#pragma once

#include <optional>

#include "core/plan/filters.h"
#include "core/work.h"

namespace pyrblur {

enum class Method { pyramid, direct, iir, diffusion, poisson, resize };

inline constexpr double kMaxSigma = 1e6;

// A blur, in the pixels and axes of the stored image. The defaults give the exact Gaussian pyramid.
struct BlurSpec {
  PerAxis<double> sigma;  // 0 leaves an axis alone
  PerAxis<Edge> edge;
  Method method = Method::pyramid;
  std::optional<PaperFilter> filter;      // in place of the Gaussian; for the pyramid method
  std::optional<PerAxis<double>> levels;  // in place of `sigma`; needs `filter`
  Sphere sphere = Sphere::none;           // in place of `edge`; sigma holds at the equator or a face's centre

  static BlurSpec gaussian(double sigma, PerAxis<Edge> edge = {}) {
    return {.sigma = {sigma, sigma}, .edge = edge};
  }
  bool is_on_sphere() const { return sphere != Sphere::none; }
  bool is_identity() const { return levels.value_or(sigma) == PerAxis<double>{}; }
};

// Throws UsageError if the parts of `spec` do not go together.
void validate(const BlurSpec& spec);

bool suits_cube(const BlurSpec& spec);

// The least sigma, other than 0, that a method can honour.
double min_sigma(Method method);

// False for the methods that run on the CPU whichever backend is passed.
bool uses_backend(Method method);

// The plan for the pyramid, direct and resize methods. Throws Error for the few blurs that take several
// plans: see blends_within_plan() and BlurSpec::sphere.
Plan plan_blur(const BlurSpec& spec, int width, int height);

// The blur of pictures with the size of `shape` and any channels. Pixels must be finite, and the source and
// the sink must not overlap.
Work blur_work(Backend& backend, const BlurSpec& spec, Shape shape);

// The same at once, and its memory.
std::size_t blur_bytes(Backend& backend, const BlurSpec& spec, Shape shape);
void blur(Backend& backend, const BlurSpec& spec, RowSource& source, RowSink& sink);
Image blur(Backend& backend, const BlurSpec& spec, ConstView image);

// The distance in pixels past which a point of light has faded to nothing that matters.
PerAxis<int> blur_radius(const BlurSpec& spec);

}  // namespace pyrblur
