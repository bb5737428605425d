#pragma once

#include "core/io/codecs/codec.h"

namespace pyrblur::io {

// The part as it will be once its pixels are turned from an EXIF orientation to the first.
Description turned_upright(Description part, int orientation);

// An encoder that takes `parts` as they are stored, and gives them to `encoder` turned by `orientations`.
std::unique_ptr<Encoder> turning_upright(std::unique_ptr<Encoder> encoder, std::vector<Description> parts,
                                         std::vector<int> orientations);

}  // namespace pyrblur::io
