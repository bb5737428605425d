#include "core/image/image.h"

#include <fmt/format.h>
#include <sys/mman.h>

#include <algorithm>
#include <cstdlib>

#include "core/error.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

constexpr std::size_t kCacheLine = 64;
constexpr std::size_t kHugePage = std::size_t{2} << 20;
constexpr double kMaxBytes = 0x1p46;

std::size_t round_up(std::size_t value, std::size_t unit) { return (value + unit - 1) / unit * unit; }

float* allocate(std::size_t bytes) {
  if (bytes < 2 * kHugePage) return static_cast<float*>(std::aligned_alloc(kCacheLine, bytes));
  // Faulting a large image in by 4 KB pages takes longer than blurring it.
  bytes = round_up(bytes, kHugePage);
  void* memory = std::aligned_alloc(kHugePage, bytes);
  if (memory != nullptr) madvise(memory, bytes, MADV_HUGEPAGE);
  return static_cast<float*>(memory);
}

}  // namespace

Image::Image(Shape shape) {
  const double bytes = double{sizeof(float)} * shape.width * shape.height * shape.channels;
  if (shape.width <= 0 || shape.height <= 0 || shape.channels <= 0 || bytes > kMaxBytes) {
    throw Error(
        fmt::format("cannot hold {}x{} pixels of {} channels", shape.width, shape.height, shape.channels));
  }
  const std::size_t row_bytes = shape.padded_row_samples() * sizeof(float);
  memory_.reset(allocate(row_bytes * shape.height));
  if (!memory_) throw Error(fmt::format("out of memory: {:.0f} MB more were needed", bytes / 1e6));
  view_ = {memory_.get(), shape, static_cast<std::ptrdiff_t>(row_bytes / sizeof(float))};
}

Image Image::filled(Shape shape, float value) {
  Image image(shape);
  for_each_row(shape, [&](int y) { std::fill_n(image.row(y), shape.row_samples(), value); });
  return image;
}

Image Image::copy_of(ConstView source) {
  Image image(source.shape);
  for_each_row(source.shape,
               [&](int y) { std::copy_n(source.row(y), source.shape.row_samples(), image.row(y)); });
  return image;
}

void Image::Free::operator()(float* memory) const { std::free(memory); }

}  // namespace pyrblur
