#pragma once

#include <vector>

#include "core/image/edge.h"
#include "core/ops/blur/strips.h"

// The `diffusion` method blurs by solving the heat equation in explicit steps.
namespace pyrblur {

// Sigma is limited with clamp or zero edges, because the space beyond the border diffuses too and has to be
// stored.
inline constexpr double kMaxOpenDiffusionSigma = 10000;

// One step computes u(x) += rate * (u(x - distance) - 2 u(x) + u(x + distance)), interpolating linearly
// between pixels.
struct DiffusionStep {
  double distance;
  double rate;
};

// Returns steps whose variances add up to sigma squared. Each step's distance is the sigma reached so far, so
// the blur grows geometrically.
std::vector<DiffusionStep> diffusion_steps(double sigma);

// Solves the heat equation along one axis, in place.
void diffuse(View image, Axis axis, double sigma, Edge edge);

// Returns how many positions of a strip (see strips.h) diffuse() stores for a line of `length` pixels.
int diffusion_strip_length(double sigma, int length, Edge edge);

}  // namespace pyrblur
