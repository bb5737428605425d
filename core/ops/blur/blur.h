#pragma once

#include <optional>

#include "core/engine/plan/filters.h"
#include "core/engine/work.h"

// This is the entry point for blurs. It checks a BlurSpec, and turns it into a plan or other work.
namespace pyrblur {

enum class Method { pyramid, direct, iir, diffusion, poisson, resize };

inline constexpr double kMaxSigma = 1e6;

// A BlurSpec describes a blur, in the pixels and axes of the stored image. The defaults give the exact
// Gaussian pyramid.
struct BlurSpec {
  // A sigma of 0 leaves its axis unblurred.
  PerAxis<double> sigma;
  PerAxis<Edge> edge;
  Method method = Method::pyramid;
  // A filter from the papers replaces the Gaussian. Only the pyramid method takes one.
  std::optional<PaperFilter> filter;
  // A number of levels replaces `sigma`, and requires `filter`.
  std::optional<PerAxis<double>> levels;
  // A sphere replaces `edge`. Sigma then applies at the equator, or at the centre of a cube's face.
  Sphere sphere = Sphere::none;

  static BlurSpec gaussian(double sigma, PerAxis<Edge> edge = {}) {
    return {.sigma = {sigma, sigma}, .edge = edge};
  }
  bool is_on_sphere() const { return sphere != Sphere::none; }
  bool is_identity() const { return levels.value_or(sigma) == PerAxis<double>{}; }
};

// Throws UsageError if the parts of `spec` do not go together.
void validate(const BlurSpec& spec);

// Returns whether a cube map can take this blur: the default method and filter, with equal sigmas.
bool suits_cube(const BlurSpec& spec);

// Returns the least sigma, other than 0, that a method can honour.
double min_sigma(Method method);

// Returns false for the methods that run on the CPU whichever backend is passed.
bool uses_backend(Method method);

// Returns the plan for the pyramid, direct or resize method. Throws Error for the other methods, and for the
// few blurs that take several plans: see blends_within_plan() and BlurSpec::sphere.
Plan plan_blur(const BlurSpec& spec, int width, int height);

// Returns the work that blurs pictures with the width and height of `shape` and any number of channels.
// Pixels must be finite, and the source and the sink must not overlap.
Work blur_work(Backend& backend, const BlurSpec& spec, Shape shape);

// blur() does the work of blur_work() immediately, and blur_bytes() returns the memory that blur() needs.
std::size_t blur_bytes(Backend& backend, const BlurSpec& spec, Shape shape);
void blur(Backend& backend, const BlurSpec& spec, RowSource& source, RowSink& sink);
Image blur(Backend& backend, const BlurSpec& spec, ConstView image);

// Returns the distance in pixels past which the blur of a point of light is negligible.
PerAxis<int> blur_radius(const BlurSpec& spec);

}  // namespace pyrblur
