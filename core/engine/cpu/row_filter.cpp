#include "core/engine/cpu/row_filter.h"

#include <algorithm>

namespace pyrblur::cpu {
namespace {

// Returns the number of output pixels in one piece of a resampling. Neighbouring pieces share inputs, so a
// piece is several kernels long.
int piece_pixels(const AxisFilter& filter, int channels) {
  constexpr double kInputSamples = 512;
  const double inputs = std::max(kInputSamples / channels, 4.0 * filter.taps);
  const double outputs =
      std::min(inputs * filter.phases() / std::max(filter.stride, 1), 1.0 * filter.output_length);
  return ceil_div(static_cast<int>(outputs) + 1, RowResampling::kGroup) * RowResampling::kGroup;
}

RowResampling set_up_resampling(const AxisFilter& filter, Range columns, int channels) {
  RowResampling resampling{filter.taps, channels};
  auto& [taps, spacing, weights, samples, pieces] = resampling;
  weights.reserve(static_cast<std::size_t>(columns.size()) * taps);
  samples.resize(ceil_div(columns.size() * channels, RowResampling::kGroup) * RowResampling::kGroup);
  const int origin = filter.start(columns.first);
  const int pixels = piece_pixels(filter, channels);
  int done = 0;
  for (int first = columns.first; first < columns.last; first += pixels) {
    const Range own{first, std::min(first + pixels, columns.last)};
    const Range inputs = filter.support(own);
    pieces.push_back({{(inputs.first - origin) * channels, (inputs.last - origin) * channels},
                      {done, done + own.size() * channels}});
    for (int column = own.first; column < own.last; ++column) {
      const int start = (filter.start(column) - inputs.first) * channels;
      for (int channel = 0; channel < channels; ++channel)
        samples[done++] = {start + channel, static_cast<int>(weights.size())};
      const std::span<const float> kernel = filter.kernel(column);
      weights.insert(weights.end(), kernel.begin(), kernel.end());
    }
  }
  return resampling;
}

}  // namespace

ExtendedRow::ExtendedRow(Range columns, int length, Edge edge, int channels) : channels_(channels) {
  const Range inside{std::clamp(columns.first, 0, length), std::clamp(columns.last, 0, length)};
  const auto is_inside = [&](int column) { return column >= inside.first && column < inside.last; };
  const auto for_each_outside = [&](const auto& visit) {
    for (int column = columns.first; column < std::min(columns.last, 0); ++column) visit(column);
    for (int column = std::max(columns.first, length); column < columns.last; ++column) visit(column);
  };

  // Columns that only the extension needs, such as those across a wrapped border, go after the row.
  Range distant{length, 0};
  for_each_outside([&](int column) {
    const int source = source_index(column, length, edge);
    if (source >= 0 && !is_inside(source))
      distant = {std::min(distant.first, source), std::max(distant.last, source + 1)};
  });
  if (inside.size() > 0) runs_.push_back({inside, (inside.first - columns.first) * channels});
  if (distant.size() > 0) runs_.push_back({distant, columns.size() * channels});
  buffer_samples_ = (columns.size() + std::max(distant.size(), 0)) * channels + kRowOverrun;

  for_each_outside([&](int column) {
    const int source = source_index(column, length, edge);
    const int place = is_inside(source) ? source - columns.first : columns.size() + source - distant.first;
    copies_.push_back({source < 0 ? -1 : place * channels, (column - columns.first) * channels});
  });
}

void ExtendedRow::extend(float* buffer) const {
  for (int channel = 0; channel < channels_; ++channel) {
    for (const Copy& copy : copies_)
      buffer[copy.to + channel] = copy.from < 0 ? 0 : buffer[copy.from + channel];
  }
}

const float* ExtendedRow::read(const RowSource& source, int y, float* buffer, bool may_borrow) const {
  for (const Run& run : runs_) {
    float* const place = buffer + run.offset;
    const float* pixels = source.read(y, run.columns, place);
    if (may_borrow && copies_.empty()) return pixels;
    if (pixels != place) std::copy_n(pixels, run.columns.size() * channels_, place);
  }
  extend(buffer);
  return buffer;
}

RowFilter::RowFilter(const AxisFilter& filter, Range columns, int channels)
    : filter_(filter),
      channels_(channels),
      output_samples_(columns.size() * channels),
      input_(filter.support(columns), filter.input_length, filter.edge, channels) {
  if (filter.is_convolution()) return;
  resampling_ = set_up_resampling(filter, columns, channels);
  int widest = 0;
  for (const RowResampling::Piece& piece : resampling_.pieces) widest = std::max(widest, piece.inputs.size());
  scratch_ = Image({widest + kRowOverrun, kBlockRows, 1});
}

void RowFilter::apply(std::span<const float* const> extended, std::span<float* const> outputs) {
  if (!filter_.is_convolution()) return resample_rows(resampling_, extended, outputs, scratch_.row(0));
  for (std::size_t row = 0; row < outputs.size(); ++row)
    convolve_row(extended[row], filter_.kernel(0), channels_, outputs[row], output_samples_);
}

std::size_t RowFilter::bytes(const AxisFilter& filter, int width, int channels) {
  if (filter.is_convolution()) return 0;
  const std::size_t piece = filter.support({0, std::min(piece_pixels(filter, channels), width)}).size();
  return width * (filter.taps * sizeof(float) + channels * sizeof(RowResampling::Sample)) +
         piece * channels * kBlockRows * sizeof(float);
}

}  // namespace pyrblur::cpu
