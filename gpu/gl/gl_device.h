#pragma once

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

// Makes a context on an EGLDisplay. Throws DeviceError if that fails or it cannot draw 32-bit floats.
std::unique_ptr<Device> make_gl_device(void* display, Api api, int index);

}  // namespace pyrblur::gpu
