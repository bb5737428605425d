#include "cli/batch/shard.h"

#include <fmt/format.h>

#include <cstdint>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

// This is FNV-1a with SplitMix64's finaliser. Unlike std::hash, it is the same on every machine of a farm.
std::uint64_t stable_hash(std::string_view text, std::uint64_t salt) {
  std::uint64_t hash = 0xcbf29ce484222325;
  for (const unsigned char byte : text) hash = (hash ^ byte) * 0x100000001b3;
  hash += salt * 0x9e3779b97f4a7c15;
  hash = (hash ^ (hash >> 30)) * 0xbf58476d1ce4e5b9;
  hash = (hash ^ (hash >> 27)) * 0x94d049bb133111eb;
  return hash ^ (hash >> 31);
}

}  // namespace

// A plain hash would divide small batches unevenly. Most names end in a number, so each block of `count`
// consecutive numbers is distributed round-robin, and the hash only chooses the block's first shard.
bool Shard::takes_name(std::string_view name) const {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t end = name.substr(0, name.rfind('.')).find_last_of(kDigits) + 1;
  const std::size_t start = name.substr(0, end).find_last_not_of(kDigits) + 1;
  const auto number = to_integer(name.substr(start, end - start));
  if (!number) return takes_place(stable_hash(name, 0) % count);
  const std::string rest = fmt::format("{}#{}", name.substr(0, start), name.substr(end));
  return takes_place(stable_hash(rest, *number / count) % count + *number % count);
}

Shard parse_shard(std::string_view text) {
  constexpr std::int64_t kMostShards = 1'000'000;
  const auto sides = split(text, '/');
  const std::int64_t k = to_integer(sides.front()).value_or(0);
  const std::int64_t n = to_integer(sides.back()).value_or(0);
  if (sides.size() != 2 || k < 1 || k > n || n > kMostShards) {
    throw UsageError(fmt::format("'{}' is not K/N with K from 1 to N, such as 3/8", text));
  }
  return {static_cast<int>(k - 1), static_cast<int>(n)};
}

}  // namespace pyrblur::cli::batch
