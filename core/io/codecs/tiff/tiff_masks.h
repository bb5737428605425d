#pragma once

#include "core/io/codecs/codec.h"

// A TIFF marks the pixels that hold data by a page of its own, which follows the picture's. To the rest of
// the program that page is the picture's last channel, named kMaskChannel.
namespace pyrblur::io {

std::unique_ptr<Decoder> joining_masks(const std::function<std::unique_ptr<Decoder>()>& open_pages);

std::unique_ptr<Encoder> splitting_masks(
    EncodeRequest request, const std::function<std::unique_ptr<Encoder>(EncodeRequest)>& create_pages);

}  // namespace pyrblur::io
