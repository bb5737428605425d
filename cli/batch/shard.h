#pragma once

#include <cstddef>
#include <string_view>

namespace pyrblur::cli::batch {

// One of `count` shares of a run.
struct Shard {
  int index = 0;
  int count = 1;

  // For a list that the command line fixes, such as a frame range.
  bool takes_place(std::size_t place) const { return static_cast<int>(place % count) == index; }
  // For files, whose list may change between the starts of two shards: depends on nothing but the name.
  bool takes_name(std::string_view name) const;
};

// "K/N", with K from 1. Throws UsageError.
Shard parse_shard(std::string_view text);

}  // namespace pyrblur::cli::batch
