#pragma once

#include <functional>

#include "gpu/device.h"

namespace pyrblur::gpu {

struct DevicePolicy {
  // The device then takes every plan, and its failure is final. Otherwise it takes those that repay it.
  bool is_required = false;
  std::size_t images = 1;  // in the run
  std::size_t memory_limit = SIZE_MAX;
};

// Gives a device that outlives the backend, or throws DeviceError. It is called only when one is needed.
using DeviceSource = std::function<Device&()>;

// Without a source of a device, it works on the CPU.
std::unique_ptr<ImageBackend> make_image_backend(DeviceSource device, DevicePolicy policy);

}  // namespace pyrblur::gpu
