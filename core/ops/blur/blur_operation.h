#pragma once

#include "core/ops/blur/blur.h"
#include "core/ops/operation.h"
#include "core/ops/size.h"

namespace pyrblur::ops {

// A blur as its user thinks of it: along the displayed axes, and perhaps in proportion to the picture.
struct Blur {
  Size size;
  BlurSpec how;              // with no sigma and no levels
  bool follows_tag = false;  // no edge rule was chosen, so a picture that is tagged as a sphere is one

  // In the pixels and stored axes of a picture. Throws UsageError if the parts do not go together.
  BlurSpec on(const Picture& picture) const;
  // The same for an operation that can work on a sphere. It warns if the picture's tag cannot be followed.
  BlurSpec on(const Picture& picture, Job& job) const;
  // What can be known before a picture is open. A percentage is checked on each picture instead.
  BlurSpec on_any_picture() const;
};

// For work that knows no spheres. An edge rule that was chosen shows that the user knows it too.
void warn_if_sphere(const Picture& picture, PerAxis<Edge> edge, Job& job);

// Beyond this many sigmas, a blur is below half a step of 8-bit alpha.
inline constexpr double kGrowSigmas = 3;

struct BlurExtras {
  bool grows = false;  // enlarges the canvas to hold the blur; what lies outside the picture is transparent
  double sigma_z = 0;  // also blurs across the pages, as the slices of one volume
  double angle = 0;    // turns the exact Gaussian, in degrees anticlockwise; not with `sigma_z`
};

// Throws UsageError if the method cannot blur across pages.
void validate_stack(const BlurSpec& spec, double sigma_z);

Operation blur(const Blur& settings, BlurExtras extras = {});

// The stage that blurs a picture within its canvas, for operations that build on it.
Stage blur_stage(const Picture& picture, const BlurSpec& spec, Backend& backend);

}  // namespace pyrblur::ops
