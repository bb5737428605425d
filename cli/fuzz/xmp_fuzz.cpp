#include "cli/fuzz/fuzz.h"
#include "core/io/metadata/xmp.h"

void pyrblur::cli::fuzz(std::string_view input) { io::revise_xmp(io::Bytes(input), {.is_resized = true}); }
