#include "cli/fuzz/fuzz.h"
#include "core/io/metadata/gain_map_terms.h"
#include "core/io/metadata/xmp.h"

void pyrblur::cli::fuzz(std::string_view input) {
  io::gain_map_from_iso(input);
  io::gain_map_from_xmp(io::Bytes(input));
  io::revise_xmp(io::Bytes(input), {.is_resized = true});
}
