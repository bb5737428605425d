#pragma once

#include <cstddef>
#include <string_view>

namespace pyrblur::cli::batch {

// One of `count` shares into which --shard divides the jobs of a run.
struct Shard {
  int index = 0;
  int count = 1;

  // Returns whether this shard takes the input at position `place`. Use this for a list that the command line
  // fixes, such as a frame range.
  bool takes_place(std::size_t place) const { return static_cast<int>(place % count) == index; }
  // Returns whether this shard takes the file `name`. The answer depends only on the name, because a list of
  // files may change between the starts of two shards.
  bool takes_name(std::string_view name) const;
};

// Parses "K/N", where K counts from 1. Throws UsageError.
Shard parse_shard(std::string_view text);

}  // namespace pyrblur::cli::batch
