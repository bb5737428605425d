#pragma once

#include "gpu/device.h"

// These functions pick a GL device from those that a Driver offers, or fall back to the CPU.
namespace pyrblur::gpu {

struct Choice {
  std::unique_ptr<Device> device;  // null for the CPU
  std::string reason;
};

// Chooses and opens the device for a run. It opens no device that it can tell will not be used. Throws Error
// if `wanted` or `index` requires GL and it is not available.
Choice choose(Driver& driver, BackendChoice wanted, std::optional<int> index);

// Returns whether the name of a GL renderer is that of a software rasteriser.
bool is_software_renderer(std::string_view name);

std::vector<DeviceInfo> describe_devices(Driver& driver, std::string& problem);

}  // namespace pyrblur::gpu
