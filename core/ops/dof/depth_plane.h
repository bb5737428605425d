#pragma once

#include <functional>

#include "core/ops/operation.h"

namespace pyrblur::ops {

// The distance of each pixel of a picture's whole canvas. NaN counts as infinitely far.
struct DepthPlane {
  std::function<Image()> read;
  std::size_t bytes;  // Reading the plane needs this much memory, including the plane itself.
};

// Finds the distances in the file or the channel that `source` names. If it names neither, they come from the
// channel that renderers use. If `zero_is_far`, a 0 in a depth channel is infinitely far too, because
// renderers leave that where a ray hit nothing. Throws Error if the file has another size, or if there is no
// such channel.
DepthPlane depth_plane(const ImageArgument& source, bool zero_is_far, const Picture& picture,
                       const Context& context);

}  // namespace pyrblur::ops
