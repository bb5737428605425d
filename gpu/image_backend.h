#pragma once

#include <functional>

#include "gpu/device.h"

namespace pyrblur::gpu {

struct Terms {
  // The device then takes every plan, and its failure is final. Otherwise it takes those that repay it.
  bool insisted = false;
  std::size_t images = 1;  // in the run
  std::size_t memory_limit = SIZE_MAX;
};

// Gives a device that outlives the backend, or throws DeviceError. It is called only when one is needed.
using DeviceSource = std::function<Device&()>;

// Without a source of a device, it works on the CPU.
std::unique_ptr<ImageBackend> make_image_backend(DeviceSource device, Terms terms);

}  // namespace pyrblur::gpu
