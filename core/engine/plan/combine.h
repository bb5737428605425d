#pragma once

#include "core/engine/plan/plan.h"

// These functions crop plans and join them together.
namespace pyrblur {

// Returns false for the few plans that cropped() cannot handle, in which a pass adds a share of its input
// (Pass::keep).
bool can_crop(const Plan& plan);

// Returns the plan that computes only `area` of the output. On return, `area` is the rectangle of the input
// that the new plan reads.
Plan cropped(const Plan& plan, PerAxis<Range>& area);

// Returns the input rows that the output `rows` depend on.
Range rows_read(const Plan& plan, Range rows);

// Returns the plan that runs `first` and then `second`. If `second` starts by shrinking, the image between
// them is never made.
Plan joined(Plan first, const Plan& second);

}  // namespace pyrblur
