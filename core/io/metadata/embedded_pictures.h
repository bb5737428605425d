#pragma once

#include <string_view>

namespace pyrblur::io {

// Metadata can hold previews and whole originals, which would stay sharp in a blurred file. They go by many
// names, so they are recognised by their content.

// A test on this many bytes, strict enough to search other data with.
inline constexpr std::size_t kSureSignatureBytes = 12;
bool begins_jpeg_or_png(std::string_view bytes);

// Whether `bytes` hold a picture file: as it is, in base64 or in hexadecimal.
bool holds_picture(std::string_view bytes);

// Whether `text` is nothing but a long run of base64 or hexadecimal.
bool is_encoded_data(std::string_view text);

}  // namespace pyrblur::io
