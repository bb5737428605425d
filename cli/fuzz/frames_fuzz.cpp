#include <algorithm>

#include "cli/batch/frames.h"
#include "cli/batch/shard.h"
#include "cli/fuzz/fuzz.h"

namespace pyrblur::cli {

void fuzz(std::string_view input) {
  int takers = 0;
  for (int index = 0; index < 3; ++index) takers += batch::Shard{index, 3}.takes_name(input) ? 1 : 0;
  require(takers == 1);

  if (input.find('/') != std::string_view::npos) {
    const batch::Shard shard = batch::parse_shard(input);
    return require(shard.index >= 0 && shard.index < shard.count);
  }
  std::vector<int> frames = batch::parse_frames(input);
  std::sort(frames.begin(), frames.end());
  require(!frames.empty() && std::adjacent_find(frames.begin(), frames.end()) == frames.end());
}

}  // namespace pyrblur::cli
