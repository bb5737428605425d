#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// Returns the description that `part` will have once its pixels are turned from the EXIF `orientation` to
// orientation 1, which is upright.
Description turned_upright(Description part, int orientation);

// Returns an encoder that accepts `parts` in their stored orientation, turns each upright according to
// `orientations`, and passes the result to `encoder`.
std::unique_ptr<Encoder> turning_upright(std::unique_ptr<Encoder> encoder, std::vector<Description> parts,
                                         std::vector<int> orientations);

}  // namespace pyrblur::io
