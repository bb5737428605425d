#pragma once

#include <string>
#include <string_view>

#include "core/ops/operation.h"

// A sample is invalid if it is NaN or infinite, or if its file declares it as no-data. Invalid samples are
// rare, and handling them needs the picture in memory. So a job first runs a graph that only watches for
// them. If that meets one, the job starts over with a NaN-aware graph.
namespace pyrblur::ops {

// A sum of larger samples could overflow, so they need the NaN-aware graph too.
inline constexpr float kLargestSafe = 0x1p126F;

// Thrown by a graph that is not NaN-aware.
struct InvalidSampleFound : Error {
  explicit InvalidSampleFound(bool is_nonfinite)
      : Error("the image holds NaN or infinity", Remedy::allow_nonfinite), is_undeclared(is_nonfinite) {}
  bool is_undeclared;  // The sample is NaN or infinite, and is not declared as no-data.
};

// Returns a node with the same pixels, which throws InvalidSampleFound when an invalid sample is read.
NodePtr watched(const NodePtr& node);

// Returns a node that delivers no invalid sample. In a NaN-aware graph it fills them in from the samples
// around them.
NodePtr made_valid(const NodePtr& node, const Job& job, bool is_nan_aware);

// Returns `result` with no-data wherever the nearest sample of `input`, from which it was made, is no-data.
NodePtr with_no_data_of(const NodePtr& result, const NodePtr& input);

// Warns of the NaN and infinity in `image` that are not no-data, or throws Error if the job refuses them.
// `treatment` completes "3 samples are NaN or infinite, and ...". `name` is set for a file other than the
// job's input.
void report_nonfinite(const Job& job, ConstView image, std::string_view treatment,
                      const std::string& name = {});
inline constexpr std::string_view kFilledIn = "filled in from the samples around them";

// If the job refuses NaN and infinity, this reads a part, and throws InvalidSampleFound if it holds any.
void refuse_nonfinite(const Job& job, int part);

}  // namespace pyrblur::ops
