#pragma once

#include "core/image/image.h"

namespace pyrblur {

// A guess at what lies behind the pixels near a silhouette. A lens sees around an object's edge, where a
// pinhole does not. The guess goes only a few pixels in, since it would draw a highlight out into a streak.
struct HiddenSurface {
  Image defocus;     // the pixel's own, where nothing is behind it
  Image colour;      // set only where something is
  Image cover;       // likewise: the share of the pixel that the object in front has
  Image confidence;  // likewise: from 1 at the silhouette down to 0

  static std::size_t bytes(Shape shape) { return shape.with_channels(shape.channels + 4).float_bytes(); }
};

// An antialiased pixel on a silhouette holds both surfaces, but has only one depth. `defocus` becomes that of
// the nearer.
HiddenSurface find_hidden_surface(ConstView image, Image& defocus);

}  // namespace pyrblur
