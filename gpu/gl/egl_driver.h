#pragma once

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

// Returns a driver for headless EGL. It offers each device of the device platform, and then the surfaceless
// platform. Neither platform looks at DISPLAY or WAYLAND_DISPLAY. A device is opened with the first of `apis`
// that works.
std::unique_ptr<Driver> make_egl_driver(std::vector<Api> apis);

}  // namespace pyrblur::gpu
