#pragma once

#include <vector>

#include "core/blur/strips.h"
#include "core/image/edge.h"

namespace pyrblur {

// With clamp or zero edges the space beyond the border diffuses too, and has to be stored.
inline constexpr double kMaxOpenDiffusionSigma = 10000;

// u(x) += rate * (u(x - distance) - 2 u(x) + u(x + distance)), interpolating linearly between pixels.
struct DiffusionStep {
  double distance;
  double rate;
};

// Each step looks as far as the scale reached so far, so the scale grows geometrically. The variances of the
// steps add up to sigma squared.
std::vector<DiffusionStep> diffusion_steps(double sigma);

// Solves the heat equation along one axis, in place.
void diffuse(View image, Axis axis, double sigma, Edge edge);

// Positions of a strip that diffuse() stores for a line of `length` pixels.
int diffusion_strip_length(double sigma, int length, Edge edge);

}  // namespace pyrblur
