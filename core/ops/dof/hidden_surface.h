#pragma once

#include "core/image/image.h"

namespace pyrblur {

// A HiddenSurface is an estimate of what lies behind the pixels near a silhouette. A lens sees around an
// object's edge, where a pinhole does not. The estimate goes only a few pixels in, since it would draw a
// highlight out into a streak.
struct HiddenSurface {
  // Defocus is a signed sigma in pixels, which is negative in front of the focus. This image has the hidden
  // surface's, or the pixel's own where none was found. In that case the other three are uninitialised.
  Image defocus;
  Image colour;
  Image cover;       // This is the share of the pixel that the object in front covers.
  Image confidence;  // This falls from 1 at the silhouette to 0 further in.

  static std::size_t bytes(Shape shape) { return shape.with_channels(shape.channels + 4).float_bytes(); }
};

// Estimates the hidden surface. An antialiased pixel on a silhouette holds both surfaces but has only one
// depth, so its entry in `defocus` is changed to that of the nearer surface.
HiddenSurface find_hidden_surface(ConstView image, Image& defocus);

}  // namespace pyrblur
