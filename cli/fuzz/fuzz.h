#pragma once

#include <cstdlib>
#include <string_view>

namespace pyrblur::cli {

// Each fuzz target defines this function. It may throw Error, which is how a parser refuses its input.
void fuzz(std::string_view input);

inline void require(bool promise) {
  if (!promise) std::abort();
}

}  // namespace pyrblur::cli
