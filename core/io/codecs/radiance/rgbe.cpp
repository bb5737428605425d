#include "core/io/codecs/radiance/rgbe.h"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

// A value is mantissa * 2^(exponent - kBias).
constexpr int kBias = 136;
constexpr int kFloatBias = 127;
constexpr int kFloatFractionBits = 23;
// A count above this starts a run of one byte; any other is followed by that many bytes.
constexpr int kRunMark = 128;

[[noreturn]] void throw_bad_run() { throw Error("the Radiance file is corrupt: a run does not fit its row"); }

std::string_view ahead(ByteStream& bytes, std::size_t count) {
  const std::string_view next = bytes.peek(count);
  if (next.size() < count) throw_truncated();
  return next;
}

// Zero below the normal floats, where Radiance itself sees black.
float power_of_two(int exponent) {
  return std::bit_cast<float>(std::max(exponent + kFloatBias, 0) << kFloatFractionBits);
}

// Writes at most `count` bytes and one more for every kRunMark of them.
char* put_literals(const std::uint8_t* bytes, std::ptrdiff_t count, char* out) {
  for (std::ptrdiff_t piece = 0; count > 0; count -= piece, bytes += piece) {
    piece = std::min<std::ptrdiff_t>(count, kRunMark);
    *out++ = static_cast<char>(piece);
    out = std::copy_n(bytes, piece, out);
  }
  return out;
}

char* put_plane(const std::uint8_t* plane, int width, char* out) {
  // A shorter run would save no more than the extra count of literals costs.
  constexpr int kLeastRun = 4;
  const std::uint8_t* const end = plane + width;
  const std::uint8_t* written = plane;
  for (const std::uint8_t* at = plane; end - at >= kLeastRun;) {
    std::uint32_t four = 0;
    std::memcpy(&four, at, sizeof four);
    if (four != std::rotl(four, 8)) {
      ++at;
      continue;
    }
    const std::uint8_t* const last =
        std::find_if(at + kLeastRun, at + std::min<std::ptrdiff_t>(end - at, kRunMark - 1),
                     [value = *at](std::uint8_t byte) { return byte != value; });
    out = put_literals(written, at - written, out);
    *out++ = static_cast<char>(kRunMark + (last - at));
    *out++ = static_cast<char>(*at);
    written = at = last;
  }
  return put_literals(written, end - written, out);
}

}  // namespace

void RgbeRow::read_plane(ByteStream& bytes, std::uint8_t* plane) {
  for (int x = 0; x < width_;) {
    const std::size_t mark = static_cast<std::uint8_t>(ahead(bytes, 1)[0]);
    ahead(bytes, mark > kRunMark ? 2 : 1 + mark);
    // All the runs that have arrived whole, which is now at least one.
    const std::string_view arrived = bytes.available();
    std::size_t at = 0;
    while (x < width_ && at < arrived.size()) {
      const int code = static_cast<std::uint8_t>(arrived[at]);
      const int count = code > kRunMark ? code - kRunMark : code;
      const std::size_t stored = code > kRunMark ? 1 : count;
      if (at + 1 + stored > arrived.size()) break;
      if (count == 0 || count > width_ - x) throw_bad_run();
      if (code > kRunMark) {
        std::memset(plane + x, arrived[at + 1], count);
      } else {
        std::memcpy(plane + x, &arrived[at + 1], count);
      }
      x += count;
      at += 1 + stored;
    }
    bytes.skip(at);
  }
}

// A pixel of (1, 1, 1, n) repeats the one before. Several in a row are the bytes of a larger count.
void RgbeRow::read_pixels(ByteStream& bytes) {
  for (int x = 0, shift = 0; x < width_; bytes.skip(4)) {
    const std::string_view pixel = ahead(bytes, 4);
    const bool repeats = x > 0 && pixel.starts_with("\1\1\1");
    const std::int64_t count = repeats ? std::int64_t{static_cast<std::uint8_t>(pixel[3])} << shift : 1;
    if (count > width_ - x || shift > 24) throw_bad_run();
    for (int c = 0; c < 4; ++c) {
      std::uint8_t* const place = &planes_[1UL * c * width_ + x];
      std::fill_n(place, count, repeats ? place[-1] : static_cast<std::uint8_t>(pixel[c]));
    }
    x += static_cast<int>(count);
    shift = repeats ? shift + 8 : 0;
  }
}

void RgbeRow::read(ByteStream& bytes) {
  const std::string_view head = ahead(bytes, 4);
  const std::uint64_t width = load_number(head, 2, 2);
  if (!can_have_planes() || !head.starts_with("\2\2") || width > INT16_MAX) return read_pixels(bytes);
  if (static_cast<int>(width) != width_)
    throw Error("the Radiance file is corrupt: a row has the wrong length");
  bytes.skip(4);
  for (int c = 0; c < 4; ++c) read_plane(bytes, &planes_[1UL * c * width_]);
}

void RgbeRow::append_to(Bytes& bytes) const {
  const std::size_t width = width_;
  if (!can_have_planes()) {
    for (std::size_t at = 0; at < 4 * width; ++at)
      bytes += static_cast<char>(planes_[at % 4 * width + at / 4]);
    return;
  }
  bytes += "\2\2" + number_bytes(width, 2);
  const std::size_t start = bytes.size();
  bytes.resize(start + 4 * (width + width / kRunMark + 1));
  char* out = &bytes[start];
  for (int c = 0; c < 4; ++c) out = put_plane(&planes_[c * width], width_, out);
  bytes.resize(out - bytes.data());
}

void RgbeRow::to_floats(const Factors& factors, float* __restrict rgb) const {
  const std::size_t width = width_;
  const std::uint8_t* __restrict const planes = planes_.data();
  const Factors own = factors;
  for (std::size_t x = 0; x < width; ++x) {
    const float unit = power_of_two(planes[3 * width + x] - kBias);
    for (int c = 0; c < 3; ++c) rgb[3 * x + c] = static_cast<float>(planes[c * width + x]) * unit * own[c];
  }
}

Clipped RgbeRow::from_floats(const Factors& factors, float* __restrict rgb) {
  constexpr float kLargest = 0xFFp119F;
  constexpr float kSmallest = 0x1p-110F;
  const std::size_t width = width_;
  for (int c = 0; c < 3; ++c) {
    for (std::size_t x = 0; factors[c] != 1 && x < width; ++x) rgb[3 * x + c] *= factors[c];
  }
  unsigned high = 0;
  unsigned low = 0;
  for (std::size_t at = 0; at < 3 * width; ++at) {
    const float value = rgb[at];
    high += value > kLargest ? 1 : 0;
    low += value >= 0 ? 0 : 1;
    rgb[at] = value >= 0 ? std::min(value, kLargest) : 0;
  }

  std::uint8_t* __restrict const planes = planes_.data();
// Clang does not know this hint, and would warn of it.
#ifndef __clang__
#pragma GCC ivdep
#endif
  for (std::size_t x = 0; x < width; ++x) {
    const float most = std::max(std::max(rgb[3 * x], rgb[3 * x + 1]), rgb[3 * x + 2]);
    // Of the largest mantissa once it is rounded to 8 bits, which may carry.
    const int rounded = std::bit_cast<int>(most) + (1 << (kFloatFractionBits - 8));
    const int unit = (rounded >> kFloatFractionBits) - kFloatBias - 7;
    const bool is_black = most < kSmallest;
    const float scale = is_black ? 0 : std::bit_cast<float>((kFloatBias - unit) << kFloatFractionBits);
    for (int c = 0; c < 3; ++c) {
      // Adding this leaves the nearest whole number in the lowest bits.
      constexpr float kRounder = 0x1p23F;
      planes[c * width + x] = std::bit_cast<int>(rgb[3 * x + c] * scale + kRounder) & 0xff;
    }
    planes[3 * width + x] = is_black ? 0 : unit + kBias;
  }
  return {high, low};
}

}  // namespace pyrblur::io
