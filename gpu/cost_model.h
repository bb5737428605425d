#pragma once

#include <string>

#include "gpu/packing.h"

// This cost model decides whether `auto` uses the GPU, by the rule that docs/backends.md states. All costs
// are counted in the CPU's multiply-adds.
namespace pyrblur::gpu {

struct Workload {
  double multiply_adds = 0;
  double bytes_moved = 0;

  static Workload of(const Plan& plan, const Packings& packings);
  static Workload of(const DiscPlan& plan, Shape level);

  // Returns why a run of `images` images, each with this workload, should use the CPU. The result is empty if
  // a GPU would be worth its overhead.
  std::string reason_to_decline(std::size_t images) const;
};

}  // namespace pyrblur::gpu
