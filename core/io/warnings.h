#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace pyrblur::io {

// Empties `warnings`. What every page of a file gives cause for is said once.
inline std::vector<std::string> take_distinct(std::vector<std::string>& warnings) {
  std::vector<std::string> distinct;
  for (std::string& warning : warnings) {
    if (std::find(distinct.begin(), distinct.end(), warning) == distinct.end()) {
      distinct.push_back(std::move(warning));
    }
  }
  warnings.clear();
  return distinct;
}

}  // namespace pyrblur::io
