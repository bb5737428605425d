#pragma once

#include <string_view>

namespace pyrblur::io {

// Metadata can hold previews and whole originals, which would stay sharp in a blurred file. They go by many
// names, so they are recognised by their content.

// Returns whether `bytes` start with a JPEG or PNG signature. The test looks at kSureSignatureBytes bytes,
// which makes it strict enough for searching through arbitrary data.
inline constexpr std::size_t kSureSignatureBytes = 12;
bool begins_jpeg_or_png(std::string_view bytes);

// Returns whether `bytes` contain an image file, either raw or encoded in base64 or hexadecimal.
bool holds_picture(std::string_view bytes);

// Returns whether `text` is nothing but a long run of base64 or hexadecimal.
bool is_encoded_data(std::string_view text);

}  // namespace pyrblur::io
