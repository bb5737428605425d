#pragma once

#include <map>
#include <string>

#include "core/io/read/reader.h"

// What a level file says about itself. Users keep these files: see "Level files" in docs/hdr.md.
namespace pyrblur::cli {

struct LevelLabel {
  bool laplacian = true;
  int level = 0;
  int count = 1;

  std::map<std::string, std::string> to_notes() const;
  // Nothing if another program has dropped the notes. Throws Error if they are damaged or from a later
  // format.
  static std::optional<LevelLabel> of(const io::Part& part);
};

}  // namespace pyrblur::cli
