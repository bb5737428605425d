#include <cstdint>

#include "cli/fuzz/fuzz.h"
#include "core/error.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    pyrblur::cli::fuzz({reinterpret_cast<const char*>(data), size});
  } catch (const pyrblur::Error& error) {
    pyrblur::cli::require(*error.what() != '\0');
  }
  return 0;
}
