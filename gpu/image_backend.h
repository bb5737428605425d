#pragma once

#include "gpu/device.h"

namespace pyrblur::gpu {

enum class OnFailure { fail, use_cpu };

// Works on `device`, which must outlive the result, or on the CPU if that is null.
std::unique_ptr<ImageBackend> make_image_backend(Device* device, OnFailure on_failure,
                                                 std::size_t memory_limit = SIZE_MAX);

}  // namespace pyrblur::gpu
