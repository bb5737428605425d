#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// This file defines the analysis and synthesis filters of the pyramid papers, and finds them by name. The
// papers, and our messages, call a kernel a mask.
namespace pyrblur {

// KernelWeights are symmetric and sum to 1. A kernel of even length puts coarse pixel i between fine pixels
// 2i and 2i + 1, and one of odd length puts it on fine pixel 2i.
using KernelWeights = std::vector<double>;

// An AnalysisFilter takes a pyramid down a level, to half the size.
struct AnalysisFilter {
  struct Term {
    double share;
    KernelWeights kernel;
  };
  std::string name;
  // Each term repeats its kernel over all levels, and the results are added in proportion to their shares.
  // Most filters have one term.
  std::vector<Term> terms;
};

// A SynthesisFilter takes a pyramid up a level. Each coarse pixel spreads over the fine ones with twice the
// weights of `kernel`.
struct SynthesisFilter {
  std::string name;
  KernelWeights kernel;
  // If not empty, this kernel replaces `kernel` for the last expansion, to full size.
  KernelWeights last_kernel;
  // The coarsest level first becomes (1 + sharpen) * itself - sharpen * its 3x3 Bartlett blur.
  double sharpen = 0;
  // A filter that can ring may turn non-negative input into negative output.
  bool can_ring = false;
};

struct PaperFilter {
  AnalysisFilter analysis;
  SynthesisFilter synthesis;
};

inline constexpr double kMaxLevels = 20;

std::span<const AnalysisFilter> analysis_filters();
std::span<const SynthesisFilter> synthesis_filters();

// These two functions find a filter by name. An analysis filter may also be given as weights, such as
// "13,19,19,13". An unknown name throws a UsageError that lists the choices.
AnalysisFilter find_analysis_filter(std::string_view text);
SynthesisFilter find_synthesis_filter(std::string_view name);

}  // namespace pyrblur
