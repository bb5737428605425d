#pragma once

#include "core/engine/plan/axis.h"
#include "core/engine/plan/filters.h"
#include "core/engine/plan/stencil.h"

// These functions plan pyramids with the papers' filters (see filters.h). Each plan gives what the paper's
// algorithm would on the endlessly extended image.
namespace pyrblur {

// Returns whether one plan can hold a fractional level (Kraus 2009, section 5). It can if a level's pixels
// lie at the same place in the analysis and the synthesis, and are the same whatever the number of levels.
bool blends_within_plan(const PaperFilter& filter);

// Plans a pyramid that goes down `levels` levels and up again. `levels` must be whole numbers unless
// blends_within_plan().
Plan paper_pyramid(const PaperFilter& filter, PerAxis<double> levels, PerAxis<int> size, PerAxis<Edge> edge);

// Appends to `plan` the filters down to level `levels`. Returns that level, whose pixels are correct at least
// over `needed`.
Level plan_analysis(const AnalysisFilter& filter, int levels, Range needed, Edge edge, AxisPlan& plan);

// Returns the variance of the impulse response averaged over all positions, in square pixels.
double paper_variance(const PaperFilter& filter, double levels);
// Returns the levels at which paper_variance() is sigma squared. Throws UsageError if kMaxLevels are too few.
double levels_for_sigma(const PaperFilter& filter, double sigma);

// Returns the distance in pixels past which the response is zero.
int paper_radius(const PaperFilter& filter, double levels);

}  // namespace pyrblur
