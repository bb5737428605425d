#pragma once

#include "gpu/device.h"

namespace pyrblur::gpu {

struct Choice {
  std::unique_ptr<Device> device;  // null for the CPU
  std::string reason;
};

// Opens no device that it can tell will not be used. Throws Error if GL is insisted on and cannot be had.
Choice choose(Driver& driver, BackendChoice wanted, std::optional<int> index);

// By the name of a GL renderer.
bool is_software_renderer(std::string_view name);

std::vector<DeviceInfo> describe_devices(Driver& driver, std::string& problem);

}  // namespace pyrblur::gpu
