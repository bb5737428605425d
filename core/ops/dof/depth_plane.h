#pragma once

#include "core/ops/common/side_plane.h"

namespace pyrblur::ops {

// Where distances come from: a file, or a channel of the input. With neither, the channel that renderers use.
struct DepthSource {
  std::optional<SideInput> file;
  std::string channel;
};

// The distance of each pixel of a picture's whole canvas, in which NaN counts as infinitely far.
struct DepthPlane {
  std::function<Image()> read;
  std::size_t bytes;
};

// If `zero_is_far`, so does 0 in a depth channel, which renderers leave where a ray hit nothing. Throws Error
// if the file has another size or there is no such channel.
DepthPlane depth_plane(const DepthSource& source, bool zero_is_far, const Picture& picture,
                       const Context& context);

}  // namespace pyrblur::ops
