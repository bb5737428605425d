#pragma once

#include "core/io/codecs/codec.h"

// A TIFF marks its valid pixels with a separate mask page, which follows the picture's page. The rest of the
// program sees that page as the picture's last channel, named kMaskChannel.
namespace pyrblur::io {

// Returns a decoder that appends each mask page to its picture as a channel. `open_pages` makes a decoder of
// the plain pages, and may be called twice.
std::unique_ptr<Decoder> joining_masks(const std::function<std::unique_ptr<Decoder>()>& open_pages);

// Returns an encoder that writes each mask channel as a separate page. `create_pages` makes the encoder of
// the plain pages.
std::unique_ptr<Encoder> splitting_masks(
    EncodeRequest request, const std::function<std::unique_ptr<Encoder>(EncodeRequest)>& create_pages);

}  // namespace pyrblur::io
