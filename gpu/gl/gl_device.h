#pragma once

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

// Returns a Device with a new context on `display`, which is an EGLDisplay. Throws DeviceError if no context
// can be made or it cannot draw 32-bit floats.
std::unique_ptr<Device> make_gl_device(void* display, Api api, int index);

}  // namespace pyrblur::gpu
