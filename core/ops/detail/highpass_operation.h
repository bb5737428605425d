#pragma once

#include "core/ops/blur/blur_operation.h"

namespace pyrblur::ops {

// The picture less its blur, plus one half if the output holds integers. Alpha stays as it is.
Operation highpass(const Blur& blur);

// Evens out the lighting: each channel is divided by its blur, and multiplied by its mean.
Operation flat_field(const Blur& blur);

}  // namespace pyrblur::ops
