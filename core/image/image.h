#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <type_traits>

// This file defines images of interleaved float pixels in memory, and views of them.
namespace pyrblur {

// This is the longest side that index arithmetic, edge extension included, handles in an int.
inline constexpr int kMaxSide = 1 << 28;

struct Shape {
  int width = 0;
  int height = 0;
  int channels = 0;

  std::size_t row_samples() const { return static_cast<std::size_t>(width) * channels; }
  std::size_t pixels() const { return static_cast<std::size_t>(width) * height; }
  // In an Image, each row takes whole cache lines.
  std::size_t padded_row_samples() const { return (row_samples() + 15) / 16 * 16; }
  std::size_t float_bytes() const { return padded_row_samples() * height * sizeof(float); }
  Shape with_channels(int count) const { return {width, height, count}; }
  bool operator==(const Shape&) const = default;
};

// The indices from `first` up to, but not including, `last`.
struct Range {
  int first = 0;
  int last = 0;

  int size() const { return last - first; }
  bool operator==(const Range&) const = default;
};

inline Range shifted(Range range, int by) { return {range.first + by, range.last + by}; }
inline bool within(Range range, int index) { return index >= range.first && index < range.last; }

// Returns the part of `range` within `limits`. If there is none, returns an empty range within `range`.
inline Range clipped(Range range, Range limits) {
  return {std::clamp(limits.first, range.first, range.last),
          std::clamp(limits.last, range.first, range.last)};
}

// Calls `work` with `channels`. For 3 and 4 the argument is a compile-time constant, so that loops over the
// channels vectorise.
template <class Work>
void with_channel_count(int channels, const Work& work) {
  if (channels == 4) return work(std::integral_constant<int, 4>());
  if (channels == 3) return work(std::integral_constant<int, 3>());
  work(channels);
}

// A view points to interleaved float pixels that it does not own.
template <class Sample>
struct BasicView {
  Sample* data = nullptr;
  Shape shape;
  std::ptrdiff_t stride = 0;  // samples from one row to the next

  Sample* row(int y) const { return data + y * stride; }
  Sample* pixel(int x, int y) const { return row(y) + static_cast<std::ptrdiff_t>(x) * shape.channels; }
  BasicView crop(Range columns, Range rows) const {
    return {pixel(columns.first, rows.first), {columns.size(), rows.size(), shape.channels}, stride};
  }
  operator BasicView<const float>() const
    requires(!std::is_const_v<Sample>)
  {
    return {data, shape, stride};
  }
};
using View = BasicView<float>;
using ConstView = BasicView<const float>;

// An Image owns interleaved float pixels, and can be moved but not copied. Each row starts on a cache line.
class Image {
 public:
  Image() = default;
  // Leaves the pixels unset. Throws Error if a side is not positive or the memory cannot be had.
  explicit Image(Shape shape);
  static Image filled(Shape shape, float value);
  static Image copy_of(ConstView source);

  const Shape& shape() const { return view_.shape; }
  int width() const { return shape().width; }
  int height() const { return shape().height; }
  int channels() const { return shape().channels; }
  bool empty() const { return !memory_; }

  float* row(int y) { return view_.row(y); }
  const float* row(int y) const { return view_.row(y); }
  float* pixel(int x, int y) { return view_.pixel(x, y); }
  const float* pixel(int x, int y) const { return view_.pixel(x, y); }

  View view() { return view_; }
  ConstView view() const { return view_; }
  operator ConstView() const { return view_; }

 private:
  struct Free {
    void operator()(float* memory) const;
  };
  std::unique_ptr<float, Free> memory_;
  View view_;
};

}  // namespace pyrblur
