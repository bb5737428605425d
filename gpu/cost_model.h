#pragma once

#include <string>

#include "gpu/packing.h"

// The rule of `auto`, which docs/backends.md states. Everything is counted in the CPU's multiply-adds.
namespace pyrblur::gpu {

struct Workload {
  double multiply_adds = 0;
  double bytes_moved = 0;

  static Workload of(const Plan& plan, const Packings& packings);
  static Workload of(const DiscPlan& plan, Shape level);

  // Why a run of `images` with this work each should do it on the CPU. Empty if a GPU would repay.
  std::string reason_to_decline(std::size_t images) const;
};

}  // namespace pyrblur::gpu
