#include "core/cpu/row_filter.h"

#include <algorithm>

#include "core/cpu/kernels.h"

namespace pyrblur::cpu {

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

RowFilter::RowFilter(const Step& step, Range columns, int channels)
    : step_(step),
      channels_(channels),
      output_samples_(columns.size() * channels),
      input_(step.reach(columns), step.input_length, step.edge, channels) {
  if (step.is_convolution()) return;
  starts_.reserve(columns.size());
  weights_.reserve(static_cast<std::size_t>(columns.size()) * step.taps);
  const int origin = step.start(columns.first);
  for (int column = columns.first; column < columns.last; ++column) {
    const std::span<const float> mask = step.mask(column);
    starts_.push_back(step.start(column) - origin);
    weights_.insert(weights_.end(), mask.begin(), mask.end());
  }
}

void RowFilter::apply(const float* extended, float* output) const {
  if (step_.is_convolution())
    return convolve_row(extended, step_.mask(0), channels_, output, output_samples_);
  resample_row(extended, channels_, starts_, weights_.data(), step_.taps, output);
}

}  // namespace pyrblur::cpu
