#include "core/io/codecs/md5.h"

#include <md5.h>

#include <cctype>
#include <cstdint>

namespace pyrblur::io {

std::string md5_digest(std::string_view bytes) {
  char text[MD5_DIGEST_STRING_LENGTH];
  std::string digest = MD5Data(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size(), text);
  for (char& digit : digest) digit = static_cast<char>(std::toupper(digit));
  return digest;
}

}  // namespace pyrblur::io
