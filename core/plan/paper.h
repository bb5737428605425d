#pragma once

#include "core/plan/axis.h"
#include "core/plan/filters.h"
#include "core/plan/stencil.h"

// Pyramids of the papers' filters. Each gives what the paper's algorithm would on the endlessly extended
// image.
namespace pyrblur {

// Whether one plan can hold a fractional level (Kraus 2009, section 5). It can if a level's pixels lie at the
// same place in the analysis and the synthesis, and are the same whatever the number of levels.
bool blends_within_plan(const PaperFilter& filter);

// `levels` must be whole numbers unless blends_within_plan().
Plan paper_pyramid(const PaperFilter& filter, PerAxis<double> levels, PerAxis<int> size, PerAxis<Edge> edge);

// Appends the steps down to level `levels`, and returns that level, which is right at least over `needed`.
Level plan_analysis(const AnalysisFilter& filter, int levels, Range needed, Edge edge, AxisPlan& plan);

// Of the response averaged over all positions, in square pixels.
double paper_variance(const PaperFilter& filter, double levels);
// Its inverse. Throws UsageError if kMaxLevels do not reach `sigma`.
double levels_for_sigma(const PaperFilter& filter, double sigma);

// The distance in pixels past which the response is zero.
int paper_radius(const PaperFilter& filter, double levels);

}  // namespace pyrblur
