#include "gpu/packing.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace pyrblur::gpu {
namespace {

// Returns the filter's largest output for an input of ones, or infinity if it has negative weights.
double gain_of(const AxisFilter& filter) {
  if (*std::min_element(filter.weights.begin(), filter.weights.end()) < 0) return INFINITY;
  double most = 0;
  for (int phase = 0; phase < filter.phases(); ++phase)
    most = std::max(most, std::accumulate(filter.kernel(phase).begin(), filter.kernel(phase).end(), 0.0));
  return most;
}

bool stays_in_range(const Plan& plan) {
  double gain = 1;
  for (const Pass& pass : plan.passes)
    gain *= pass.keep < 0 ? INFINITY : gain_of(pass.x) * gain_of(pass.y) + pass.keep;
  return gain < 1.00001;
}

}  // namespace

std::optional<Packing> Packing::of(const Encoding* encoding) {
  if (encoding == nullptr || encoding->type == SampleType::f32 || encoding->channels > kMostChannels ||
      encoding->dither || std::endian::native != std::endian::little)
    return std::nullopt;
  const bool is_integer = encoding->type != SampleType::f16;
  Packing packing{encoding->channels, encoding->type};
  if (encoding->alpha >= 0 && encoding->alpha_mode != AlphaMode::premultiplied) {
    if (!is_integer || encoding->alpha_mode != AlphaMode::straight) return std::nullopt;
    packing.straight_alpha = encoding->alpha;
  }
  for (std::size_t channel = 0; channel < encoding->curves.size(); ++channel) {
    const Curve& curve = encoding->curves[channel];
    if (curve == Curve()) continue;
    if (!is_integer || curve != Curve::srgb()) return std::nullopt;
    packing.srgb_channels |= 1 << channel;
  }
  return packing;
}

Packings packings_for(const Plan& plan, const RowSource& source, const RowSink& sink) {
  const Packing floats{source.shape().channels};
  const std::optional<Packing> input = Packing::of(source.encoding());
  const std::optional<Packing> output = Packing::of(sink.encoding());
  if (!input) return {floats, floats};
  const bool has_same_range = output && output->straight_alpha == input->straight_alpha &&
                              (output->type == SampleType::f16) == (input->type == SampleType::f16);
  return {*input, has_same_range && stays_in_range(plan) ? *output : floats};
}

}  // namespace pyrblur::gpu
