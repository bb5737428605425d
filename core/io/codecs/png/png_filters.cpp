#include "core/io/codecs/png/png_filters.h"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <functional>

namespace pyrblur::io {
namespace {

// The bytes of one pixel, and whatever follows them.
using Bytes8 [[gnu::vector_size(8)]] = std::uint8_t;
using Lanes [[gnu::vector_size(16)]] = std::int16_t;

Lanes load(const std::uint8_t* from) {
  using Bytes16 [[gnu::vector_size(16)]] = std::uint8_t;
  using Halves [[gnu::vector_size(16)]] = std::uint64_t;
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, from, sizeof bytes);
  // GCC 12 makes one instruction of this, and five of a conversion.
  const Lanes spread =
      std::bit_cast<Lanes>(__builtin_shufflevector(std::bit_cast<Bytes16>(Halves{bytes, 0}), Bytes16{}, 0, 16,
                                                   1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23));
  return std::endian::native == std::endian::little ? spread : spread >> 8 & 0xff;
}

// For one number or for lanes of them.
template <class Value>
Value paeth(Value left, Value above, Value corner) {
  const auto magnitude = [](Value value) -> Value {
    const Value negated = -value;
    return value > negated ? value : negated;
  };
  const Value down = above - corner;
  const Value across = left - corner;
  const Value from_left = magnitude(down);
  const Value from_above = magnitude(across);
  const Value from_corner = magnitude(down + across);
  const Value least = from_above < from_corner ? from_above : from_corner;
  return from_left > least ? (from_above > from_corner ? corner : above) : left;
}

template <class Predict>
void subtract(PngRow size, const std::uint8_t* __restrict above, const std::uint8_t* __restrict row,
              std::uint8_t* __restrict filtered, const Predict& predict) {
  const std::uint8_t* const left = row - size.pixel_bytes;
  const std::uint8_t* const corner = above - size.pixel_bytes;
  for (std::size_t at = 0; at < size.bytes; ++at)
    filtered[at] = row[at] - predict(left[at], above[at], corner[at]);
}

// Each pixel waits for the one before, so only its own bytes can be done at once.
template <class Predict>
void add_back(PngRow size, const std::uint8_t* above, const std::uint8_t* filtered, std::uint8_t* row,
              const Predict& predict) {
  Lanes left{};
  Lanes corner{};
  for (std::size_t at = 0; at < size.bytes; at += size.pixel_bytes) {
    const Lanes over = load(above + at);
    left = (load(filtered + at) + predict(left, over, corner)) & 0xff;
    corner = over;
    const Bytes8 bytes = __builtin_convertvector(left, Bytes8);
    std::memcpy(row + at, &bytes, sizeof bytes);
  }
}

}  // namespace

void apply_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* row,
                  std::uint8_t* filtered) {
  using Byte = std::int16_t;
  switch (filter) {
    case PngFilter::none:
      return subtract(size, above, row, filtered, [](Byte, Byte, Byte) { return 0; });
    case PngFilter::sub:
      return subtract(size, above, row, filtered, [](Byte left, Byte, Byte) { return left; });
    case PngFilter::up:
      return subtract(size, above, row, filtered, [](Byte, Byte over, Byte) { return over; });
    case PngFilter::average:
      return subtract(size, above, row, filtered,
                      [](Byte left, Byte over, Byte) { return (left + over) >> 1; });
    case PngFilter::paeth:
      return subtract(size, above, row, filtered,
                      [](Byte left, Byte over, Byte corner) { return paeth(left, over, corner); });
  }
}

void undo_filter(PngFilter filter, PngRow size, const std::uint8_t* above, const std::uint8_t* filtered,
                 std::uint8_t* row) {
  switch (filter) {
    case PngFilter::none:
      std::copy_n(filtered, size.bytes, row);
      return;
    case PngFilter::sub:
      return add_back(size, above, filtered, row, [](Lanes left, Lanes, Lanes) { return left; });
    case PngFilter::up:
      std::transform(filtered, filtered + size.bytes, above, row, std::plus<std::uint8_t>());
      return;
    case PngFilter::average:
      return add_back(size, above, filtered, row,
                      [](Lanes left, Lanes over, Lanes) { return (left + over) >> 1; });
    case PngFilter::paeth:
      return add_back(size, above, filtered, row,
                      [](Lanes left, Lanes over, Lanes corner) { return paeth(left, over, corner); });
  }
}

PngFilter best_filter(PngRow size, const std::uint8_t* above, const std::uint8_t* row,
                      std::uint8_t* scratch) {
  PngFilter best = PngFilter::none;
  std::uint64_t least = UINT64_MAX;
  for (const PngFilter filter :
       {PngFilter::none, PngFilter::sub, PngFilter::up, PngFilter::average, PngFilter::paeth}) {
    apply_filter(filter, size, above, row, scratch);
    std::uint64_t sum = 0;
    // In runs, because 32-bit sums vectorise better.
    constexpr std::size_t kRun = 1 << 20;
    for (std::size_t first = 0; first < size.bytes; first += kRun) {
      int run = 0;
      for (std::size_t at = first; at < std::min(first + kRun, size.bytes); ++at)
        run += std::abs(static_cast<std::uint8_t>(scratch[at] ^ 0x80) - 0x80);
      sum += run;
    }
    if (sum < least) best = filter;
    least = std::min(least, sum);
  }
  return best;
}

void copy_words(const void* from, std::size_t bytes, void* to) {
  for (std::size_t at = 0; at < bytes; at += 2) {
    std::uint16_t word = 0;
    std::memcpy(&word, static_cast<const char*>(from) + at, 2);
    if (std::endian::native == std::endian::little) word = word << 8 | word >> 8;
    std::memcpy(static_cast<char*>(to) + at, &word, 2);
  }
}

}  // namespace pyrblur::io
