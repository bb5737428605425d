#include "cli/fuzz/decoding.h"
#include "core/io/codecs/direct.h"

void pyrblur::cli::fuzz(std::string_view input) { decode_all(input, io::open_radiance); }
