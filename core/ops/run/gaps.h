#pragma once

#include <cmath>

#include "core/ops/operation.h"

// NaN, infinity and declared no-data count as missing samples, or gaps. They are rare, so a job first runs as
// if there were none. At the first one it starts over with care, which takes more memory.
namespace pyrblur::ops {

// A sum of larger samples could overflow, so they too need care.
inline constexpr float kLargestSafe = 0x1p126F;

struct GapFound : Error {
  explicit GapFound(bool is_nonfinite)
      : Error("the image holds NaN or infinity", Remedy::allow_nonfinite), is_undeclared(is_nonfinite) {}
  bool is_undeclared;
};

// NaN and infinity that the file does not declare as no-data.
std::size_t count_undeclared_gaps(ConstView image);

// The same pixels, but reading a gap throws GapFound.
std::shared_ptr<RowSource> watched_for_gaps(std::shared_ptr<RowSource> source);

// Warns of `count` gaps, or throws Error if the job refuses them. `name` is that of a file other than the
// job's input.
void report_gaps(Job& job, std::size_t count, const std::string& name = {});

// Of the finite samples of a channel.
struct Bounds {
  float least = INFINITY;
  float most = -INFINITY;
};
std::vector<Bounds> finite_bounds(ConstView image);

}  // namespace pyrblur::ops
