#pragma once

#include <span>
#include <vector>

#include "core/image/edge.h"
#include "core/image/image.h"

// A Plan describes a linear filter as data, so that the CPU and the GL backend can run the same thing. It is
// a list of passes, each with one AxisFilter along x and one along y.
namespace pyrblur {

// An AxisFilter is one linear operation along one axis:
//
//   output[i] = sum over k < taps of kernel(i)[k] * input[start(i) + k]
//
// where `edge` says what the input is outside [0, input_length). Kernels repeat every phases() outputs while
// the input moves on by `stride`: a convolution has one phase and stride 1, a reduction by two has one phase
// and stride 2, an expansion by two has two phases and stride 1, and an uneven resampling has a phase for
// each output. start(i) never decreases, and may lie any distance outside the input.
struct AxisFilter {
  int input_length = 0;
  int output_length = 0;
  Edge edge = Edge::mirror;
  int stride = 1;
  int taps = 1;
  std::vector<int> starts{0};     // one for each phase
  std::vector<float> weights{1};  // `taps` for each phase

  static AxisFilter identity(int length) { return {.input_length = length, .output_length = length}; }

  int phases() const { return static_cast<int>(starts.size()); }
  int start(int output) const { return starts[output % phases()] + output / phases() * stride; }
  std::span<const float> kernel(int output) const {
    return {weights.data() + static_cast<std::size_t>(output % phases()) * taps,
            static_cast<std::size_t>(taps)};
  }
  // Returns the input positions that `outputs` read, before the edge rule is applied.
  Range support(Range outputs) const { return {start(outputs.first), start(outputs.last - 1) + taps}; }
  bool is_convolution() const { return phases() == 1 && stride == 1; }
  bool is_identity() const {
    return is_convolution() && taps == 1 && starts[0] == 0 && weights[0] == 1 &&
           input_length == output_length;
  }
};

// A Pass applies a filter along each axis, and optionally adds a share of the unfiltered input:
//
//   output(i, j) = (x and y applied to input)(i, j) + keep * input(i + keep_offset.x, j + keep_offset.y)
//
// The second term follows the filters' edge rules. It serves to blend fractional levels and to sharpen in
// prefilters.
struct Pass {
  AxisFilter x;
  AxisFilter y;
  float keep = 0;
  PerAxis<int> keep_offset;

  Shape output_shape(int channels) const { return {x.output_length, y.output_length, channels}; }
};

// A Plan is what a backend executes. Each pass reads the output of the one before. Channels are independent.
struct Plan {
  std::vector<Pass> passes;  // never empty
  // The `direct` method sets this flag. The plan is then one symmetric convolution, which GL may run as
  // merged bilinear taps or from shared memory.
  bool direct = false;
  // Unless this is 0, every pass works in bands that stand for about this many rows of the input, so that
  // reading keeps close to writing. No pixel depends on it.
  int band_rows = 0;

  Shape output_shape(int channels) const { return passes.back().output_shape(channels); }
};

// A DiscPlan is the last stage of the `poisson` method. Output pixel (x, y) is
//
//   sum over k of weights[k] * bilinear(level, centre + offset(rotation(x, y), k))
//
// where centre = (x + 0.5, y + 0.5) * scale + origin, in coordinates where level pixel i covers [i, i + 1).
// No lookup leaves the level.
struct DiscPlan {
  static constexpr int kRotations = 64;

  int width = 0;  // the output's width
  int height = 0;
  PerAxis<float> scale;
  PerAxis<float> origin;
  std::vector<float> weights;
  std::vector<PerAxis<float>> offsets;  // weights.size() for each rotation

  // Returns the index of a pixel's rotation. It is Jimenez's interleaved gradient noise, fract(52.9829189 *
  // fract(0.06711056 x + 0.00583715 y)), in wrapping 32-bit integers so that every device picks the same
  // rotation.
  static constexpr unsigned rotation(unsigned x, unsigned y) {
    const unsigned inner = x * 288237660U + y * 25070368U;
    return ((inner >> 16) * 3472289U) >> 26;
  }
};

}  // namespace pyrblur
