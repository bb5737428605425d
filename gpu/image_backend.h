#pragma once

#include <functional>

#include "gpu/device.h"

// This backend runs each plan of one image on a GL device or on the CPU, as a DevicePolicy directs.
namespace pyrblur::gpu {

struct DevicePolicy {
  // If the device is required, it takes every plan, and its failure is an error. Otherwise it takes only the
  // plans that are worth the overhead, and the CPU takes over if it fails.
  bool is_required = false;
  std::size_t images = 1;  // the number of images in the run
  std::size_t memory_limit = SIZE_MAX;
};

// A DeviceSource returns a device that outlives the backend, or throws DeviceError. It is called only when a
// device is needed.
using DeviceSource = std::function<Device&()>;

// If `device` is empty, the backend works on the CPU.
std::unique_ptr<ImageBackend> make_image_backend(DeviceSource device, DevicePolicy policy);

}  // namespace pyrblur::gpu
