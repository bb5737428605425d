#pragma once

#include <cstddef>
#include <span>

#include "core/plan/plan.h"

// The vector code behind the CPU backend. Each sum runs in tap order whatever the position in a row, so the
// pixels do not depend on how an image is cut into tiles.
namespace pyrblur::cpu {

// mix_rows() keeps this many sums in registers.
inline constexpr int kMaxMixOutputs = 8;
// resample_row() and sample_disc_row() may read and write this many floats past the end of a row.
inline constexpr int kRowOverrun = 16;

enum class Store {
  replace,
  add,
  bypass_cache,  // replace, for pixels that will not be read again soon
};

// outputs[j][i] = sum over k of weights[k * outputs.size() + j] * inputs[k][i], for i < samples.
void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store);

// output[i] = sum over k of mask[k] * input[i + k * spacing], for i < samples.
void convolve_row(const float* input, std::span<const float> mask, int spacing, float* output,
                  std::size_t samples);

// Output pixel i = sum over k < taps of weights[i * taps + k] * input pixel (starts[i] + k).
void resample_row(const float* input, int channels, std::span<const int> starts, const float* weights,
                  int taps, float* output);

// Row `y` of a disc plan's output.
void sample_disc_row(const DiscPlan& plan, ConstView level, int y, float* output);

}  // namespace pyrblur::cpu
