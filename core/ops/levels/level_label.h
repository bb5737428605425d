#pragma once

#include <map>
#include <string>

#include "core/image/picture.h"

// What a level file says about itself. Users keep these files: see "Level files" in docs/hdr.md.
namespace pyrblur::ops {

struct LevelLabel {
  static constexpr int kMostLevels = 64;

  bool laplacian = true;
  int level = 0;
  int count = 1;

  std::map<std::string, std::string> to_notes() const;
  // Returns nothing if another program has dropped the notes. Throws Error if they are damaged or from a
  // later format.
  static std::optional<LevelLabel> of(const Picture& part);
};

}  // namespace pyrblur::ops
