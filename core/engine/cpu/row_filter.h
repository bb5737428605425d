#pragma once

#include <vector>

#include "core/engine/cpu/kernels.h"
#include "core/image/rows.h"

// These classes apply the horizontal filter of a pass to the rows of one tile.
namespace pyrblur::cpu {

// An ExtendedRow is a range of columns that may extend past the image, where the edge rule applies. The
// columns that exist are fetched once, in at most two runs, and the others are then copied from them.
class ExtendedRow {
 public:
  struct Run {
    Range columns;  // columns of the image
    int offset;     // in samples from the start of the buffer
  };

  ExtendedRow(Range columns, int length, Edge edge, int channels);

  // Returns the size in samples of the buffer that extend() and read() need. The buffer starts with the
  // requested columns.
  int buffer_samples() const { return buffer_samples_; }
  const std::vector<Run>& runs() const { return runs_; }
  // Fills in the columns beyond the image. The runs must already be in `buffer`.
  void extend(float* buffer) const;

  // Returns the extended columns of row `y`. They are in `buffer`, or possibly in the source's own memory if
  // `may_borrow`.
  const float* read(const RowSource& source, int y, float* buffer, bool may_borrow) const;

 private:
  struct Copy {
    int from;  // -1 writes zeros
    int to;
  };
  int channels_;
  int buffer_samples_;
  std::vector<Run> runs_;
  std::vector<Copy> copies_;
};

// A RowFilter is a horizontal AxisFilter that has been prepared for the output `columns` of one tile.
class RowFilter {
 public:
  RowFilter(const AxisFilter& filter, Range columns, int channels);

  const ExtendedRow& input() const { return input_; }
  int output_samples() const { return output_samples_; }
  // Returns false if apply() reads and writes up to kRowOverrun floats past the ends of its rows.
  bool stays_in_bounds() const { return filter_.is_convolution(); }
  // Returns the number of rows for which a call to apply() is most efficient.
  static int rows_at_once(const AxisFilter& filter) { return filter.is_convolution() ? 1 : kBlockRows; }
  void apply(std::span<const float* const> extended, std::span<float* const> outputs);

  // Returns the most bytes that a RowFilter for `width` columns takes.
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
