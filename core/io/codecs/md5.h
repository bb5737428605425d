#pragma once

#include <string>
#include <string_view>

namespace pyrblur::io {

// Returns the MD5 sum of `bytes` as 32 hexadecimal digits, in capitals.
std::string md5_digest(std::string_view bytes);

}  // namespace pyrblur::io
