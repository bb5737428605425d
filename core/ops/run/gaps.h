#pragma once

#include <cmath>

#include "core/ops/operation.h"

// NaN and infinity count as missing samples, or gaps. They are rare, so a job first runs as if there were
// none. At the first one it starts over with care, which takes more memory.
namespace pyrblur::ops {

struct GapFound : Error {
  GapFound() : Error("the image holds NaN or infinity", Remedy::allow_nonfinite) {}
};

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
