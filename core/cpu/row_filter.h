#pragma once

#include <vector>

#include "core/cpu/kernels.h"
#include "core/image/rows.h"

namespace pyrblur::cpu {

// Some columns of a row that is extended by its edge rule. Those that exist are fetched once, in at most two
// runs, and the others are then copied from them.
class ExtendedRow {
 public:
  struct Run {
    Range columns;  // of the image
    int offset;     // in samples from the start of the buffer
  };

  ExtendedRow(Range columns, int length, Edge edge, int channels);

  // The size of a buffer, in samples. It starts with the extended columns.
  int buffer_samples() const { return buffer_samples_; }
  const std::vector<Run>& runs() const { return runs_; }
  // Fills the rest of a buffer whose runs are in place.
  void extend(float* buffer) const;

  // The extended columns of row `y`: in `buffer`, or in the source's memory if `may_borrow`.
  const float* read(const RowSource& source, int y, float* buffer, bool may_borrow) const;

 private:
  struct Copy {
    int from;  // or -1 for zeros
    int to;
  };
  int channels_;
  int buffer_samples_;
  std::vector<Run> runs_;
  std::vector<Copy> copies_;
};

// A horizontal step, set up for the output `columns` of one tile.
class RowFilter {
 public:
  RowFilter(const AxisFilter& filter, Range columns, int channels);

  const ExtendedRow& input() const { return input_; }
  int output_samples() const { return output_samples_; }
  // If false, apply() reads and writes up to kRowOverrun floats past the ends.
  bool stays_in_bounds() const { return filter_.is_convolution(); }
  // How many rows apply() would like to be given.
  static int rows_at_once(const AxisFilter& filter) { return filter.is_convolution() ? 1 : kBlockRows; }
  void apply(std::span<const float* const> extended, std::span<float* const> outputs);

  // The most memory that a filter for `width` columns takes.
  static std::size_t bytes(const AxisFilter& filter, int width, int channels);

 private:
  const AxisFilter& filter_;
  int channels_;
  int output_samples_;
  ExtendedRow input_;
  RowResampling resampling_;
  Image scratch_;
};

}  // namespace pyrblur::cpu
