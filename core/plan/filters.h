#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace pyrblur {

// Symmetric weights that sum to 1. An even mask puts coarse pixel i between fine pixels 2i and 2i + 1, and an
// odd one puts it on fine pixel 2i.
using KernelWeights = std::vector<double>;

// How a pyramid goes down a level.
struct AnalysisFilter {
  struct Term {
    double share;
    KernelWeights kernel;
  };
  std::string name;
  // Each term repeats its mask over all levels, and the results are added. Most filters have one.
  std::vector<Term> terms;
};

// How a pyramid comes up a level: each coarse pixel spreads twice `kernel` over the fine ones.
struct SynthesisFilter {
  std::string name;
  KernelWeights kernel;
  KernelWeights last_kernel;  // for the step to full size, if that differs
  double sharpen =
      0;  // the coarsest level first becomes (1 + sharpen) itself - sharpen * its 3x3 Bartlett blur
  bool can_ring = false;  // non-negative input may give negative output
};

struct PaperFilter {
  AnalysisFilter analysis;
  SynthesisFilter synthesis;
};

inline constexpr double kMaxLevels = 20;

std::span<const AnalysisFilter> analysis_filters();
std::span<const SynthesisFilter> synthesis_filters();

// By name, or for analysis from weights such as "13,19,19,13". Throws UsageError that lists the choices.
AnalysisFilter find_analysis_filter(std::string_view text);
SynthesisFilter find_synthesis_filter(std::string_view name);

}  // namespace pyrblur
