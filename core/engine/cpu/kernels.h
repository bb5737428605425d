#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "core/engine/plan/plan.h"

// These functions are the vector code behind the CPU backend. Each sum runs in tap order whatever the
// position in a row, so the pixels do not depend on how an image is cut into tiles.
namespace pyrblur::cpu {

// mix_rows() writes, and resample_rows() reads, at most this many rows in one call.
inline constexpr int kBlockRows = 8;
// resample_rows() and sample_disc_row() may read and write this many floats past the end of a row.
inline constexpr int kRowOverrun = 16;

enum class Store {
  replace,
  add,
  bypass_cache,  // like replace, for pixels that will not be read again soon
};

// Computes outputs[j][i] = sum over k of weights[k * outputs.size() + j] * inputs[k][i], for i < samples.
void mix_rows(std::span<const float* const> inputs, const float* weights, std::span<float* const> outputs,
              std::size_t samples, Store store);

// Computes output[i] = sum over k of kernel[k] * input[i + k * spacing], for i < samples.
void convolve_row(const float* input, std::span<const float> kernel, int spacing, float* output,
                  std::size_t samples);

// A RowResampling describes a horizontal filter sample by sample:
//
//   output[i] = sum over k < taps of weights[samples[i].kernel + k] * input[samples[i].input + k * spacing]
//
// The row is cut into pieces whose inputs fit the first-level cache.
struct RowResampling {
  static constexpr int kGroup = 4;  // each piece has a multiple of this many outputs
  struct Sample {
    int input;  // counted from the start of its piece's inputs
    int kernel;
  };
  struct Piece {
    Range inputs;
    Range outputs;
  };

  int taps = 0;
  int spacing = 0;
  std::vector<float> weights;
  std::vector<Sample> samples;
  std::vector<Piece> pieces;
};

// Resamples up to kBlockRows rows, and takes as long for one row as for all. `scratch` must have room for
// kBlockRows copies of any piece's inputs and their overrun.
void resample_rows(const RowResampling& resampling, std::span<const float* const> inputs,
                   std::span<float* const> outputs, float* scratch);

// Computes row `y` of a disc plan's output.
void sample_disc_row(const DiscPlan& plan, ConstView level, int y, float* output);

}  // namespace pyrblur::cpu
