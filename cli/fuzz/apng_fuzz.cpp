#include "cli/fuzz/decoding.h"
#include "core/io/codecs/direct.h"

void pyrblur::cli::fuzz(std::string_view input) {
  decode_all(input, [](const std::string& path) { return io::open_png(path, 0); });
}
