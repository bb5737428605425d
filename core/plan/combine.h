#pragma once

#include "core/plan/plan.h"

// New plans from old ones.
namespace pyrblur {

// False for the few plans whose passes add a share of their input.
bool can_crop(const Plan& plan);

// The plan that gives only `area` of the output. `area` becomes the rectangle of the input that it reads.
Plan cropped(const Plan& plan, PerAxis<Range>& area);

// The rows of that rectangle.
Range rows_read(const Plan& plan, Range rows);

// One plan after the other. If the second starts by shrinking, the image between them is never made.
Plan joined(Plan first, const Plan& second);

}  // namespace pyrblur
