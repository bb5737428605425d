#include "core/io/codecs/tiff/tiff_samples.h"

#include <half.h>

#include <bit>
#include <cfloat>
#include <cmath>

#include "core/io/bytes.h"
#include "core/io/codecs/samples.h"

namespace pyrblur::io {
namespace {

using Kind = TiffSampleFormat::Kind;

template <class T>
void store(std::byte* to, T value) {
  std::memcpy(to, &value, sizeof value);
}

template <class T>
T load(const std::byte* from) {
  T value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

// libtiff gives whole bytes in the machine's order, and other widths with the highest bit first.
std::uint64_t load_code(const std::byte* packed, std::size_t index, std::size_t bits) {
  const std::size_t first = index * bits / 8;
  const std::size_t size = ((index + 1) * bits + 7) / 8 - first;
  const std::string_view bytes(reinterpret_cast<const char*>(packed + first), size);
  if (bits % 8 == 0) return load_number(bytes, 0, size, std::endian::native);
  return load_number(bytes, 0, size) >> ((first + size) * 8 - (index + 1) * bits) &
         ((std::uint64_t{1} << bits) - 1);
}

// Into zeros.
void store_code(std::byte* packed, std::size_t index, std::size_t bits, std::uint64_t code) {
  const std::size_t first = index * bits / 8;
  const std::size_t size = ((index + 1) * bits + 7) / 8 - first;
  const Bytes bytes = number_bytes(code << ((first + size) * 8 - (index + 1) * bits), size,
                                   bits % 8 == 0 ? std::endian::native : std::endian::big);
  for (std::size_t i = 0; i < size; ++i) packed[first + i] |= static_cast<std::byte>(bytes[i]);
}

// Photoshop's: a sign, 7 bits of exponent and 16 of fraction.
double from_float24(std::uint64_t code) {
  const int exponent = static_cast<int>(code >> 16 & 0x7f);
  const auto significand = static_cast<double>((code & 0xffff) | (exponent > 0 ? 0x10000 : 0));
  return std::ldexp((code & 0x800000) != 0 ? -significand : significand, std::max(exponent, 1) - 63 - 16);
}

using Matrix = std::array<float, 9>;

void transform(const Matrix& m, std::byte* pixels, std::size_t count) {
  using Pixel = std::array<float, 3>;
  for (std::size_t i = 0; i < count; ++i, pixels += sizeof(Pixel)) {
    const auto [a, b, c] = load<Pixel>(pixels);
    store(pixels, Pixel{m[0] * a + m[1] * b + m[2] * c, m[3] * a + m[4] * b + m[5] * c,
                        m[6] * a + m[7] * b + m[8] * c});
  }
}

}  // namespace

TiffSampleFormat TiffSampleFormat::of(Storage storage) {
  return {is_normalised(storage) ? Kind::unsigned_integer : Kind::real,
          static_cast<int>(8 * storage_bytes(storage))};
}

bool TiffSampleFormat::is_supported() const {
  if (kind == Kind::real) return bits == 16 || bits == 24 || bits == 32 || bits == 64;
  return bits >= (kind == Kind::signed_integer ? 2 : 1) && bits <= 32;
}

Storage TiffSampleFormat::storage() const {
  if (kind == Kind::unsigned_integer && bits <= 16) return bits <= 8 ? Storage::u8 : Storage::u16;
  return kind == Kind::real && bits == 16 ? Storage::f16 : Storage::f32;
}

double TiffSampleFormat::full_scale() const {
  return kind == Kind::real ? 1 : std::ldexp(1, kind == Kind::signed_integer ? bits - 1 : bits) - 1;
}

std::optional<double> TiffSampleFormat::sample_for(double value) const {
  if (kind == Kind::real) {
    // The largest float is often written with too few digits.
    if (bits == 32 && std::abs(std::abs(value) / FLT_MAX - 1) < 1e-5) return std::copysign(FLT_MAX, value);
    return bits == 16 ? static_cast<float>(Imath::half(static_cast<float>(value)))
                      : static_cast<float>(value);
  }
  const double top = full_scale();
  if (value != std::round(value) || value > top || value < (kind == Kind::signed_integer ? -top - 1 : 0))
    return {};
  if (storage() == Storage::f32) return static_cast<float>(value * (1 / top));
  return std::round(value / top * (storage() == Storage::u8 ? UINT8_MAX : UINT16_MAX));
}

void TiffSampleFormat::unpack(const std::byte* packed, std::size_t count, std::byte* samples,
                              std::size_t stride) const {
  const Storage type = storage();
  const std::size_t size = storage_bytes(type);
  if (*this == of(type)) {
    if (stride == size) std::memcpy(samples, packed, count * size);
    if (stride != size) copy_samples(packed, size, samples, stride, size, static_cast<int>(count));
    return;
  }
  const double scale = 1 / full_scale();
  const double wrap = std::ldexp(1, bits);
  for (std::size_t i = 0; i < count; ++i, samples += stride) {
    const std::uint64_t code = load_code(packed, i, bits);
    auto value = static_cast<double>(code);
    if (kind == Kind::signed_integer && 2 * value >= wrap) value -= wrap;
    value = kind != Kind::real ? value * scale
            : bits == 64       ? std::bit_cast<double>(code)
                               : from_float24(code);
    if (type == Storage::u8) store(samples, static_cast<std::uint8_t>(std::lround(value * UINT8_MAX)));
    if (type == Storage::u16) store(samples, static_cast<std::uint16_t>(std::lround(value * UINT16_MAX)));
    if (type == Storage::f32) store(samples, static_cast<float>(value));
  }
}

void TiffSampleFormat::pack(const std::byte* samples, std::size_t count, std::byte* packed) const {
  const Storage type = storage();
  if (*this == of(type)) {
    std::memcpy(packed, samples, bytes_for(count));
    return;
  }
  std::memset(packed, 0, bytes_for(count));
  const double highest = full_scale();
  const double lowest = kind == Kind::signed_integer ? -highest - 1 : 0;
  for (std::size_t i = 0; i < count; ++i, samples += storage_bytes(type)) {
    const double value = type == Storage::u8    ? load<std::uint8_t>(samples) / double{UINT8_MAX}
                         : type == Storage::u16 ? load<std::uint16_t>(samples) / double{UINT16_MAX}
                                                : load<float>(samples);
    if (kind == Kind::real) {
      store(packed + i * sizeof value, value);
    } else {
      const std::uint64_t code = std::llround(std::fmin(std::fmax(value * highest, lowest), highest));
      store_code(packed, i, bits, code & ((std::uint64_t{1} << bits) - 1));
    }
  }
}

Bytes TiffSampleFormat::code_for(double value) const {
  std::uint64_t code = 0;
  if (kind != Kind::real && std::abs(value) < 0x1p62) code = std::llround(value);
  if (kind == Kind::real && bits == 16) code = Imath::half(static_cast<float>(value)).bits();
  if (kind == Kind::real && bits == 32) code = std::bit_cast<std::uint32_t>(static_cast<float>(value));
  if (kind == Kind::real && bits == 64) code = std::bit_cast<std::uint64_t>(value);
  return number_bytes(code, bits / 8, std::endian::native);
}

void TiffSampleFormat::swap_bytes(std::span<std::byte> packed) const {
  for (auto first = packed.begin(); first != packed.end(); first += bits / 8)
    std::reverse(first, first + bits / 8);
}

// Rec. 709 primaries with an equal-energy white, as in libtiff's own conversion.
void xyz_to_rgb(std::byte* pixels, std::size_t count) {
  transform({2.690F, -1.276F, -0.414F, -1.022F, 1.978F, 0.044F, 0.061F, -0.224F, 1.163F}, pixels, count);
}

void rgb_to_xyz(std::byte* pixels, std::size_t count) {
  transform(
      {0.496860F, 0.339099F, 0.164041F, 0.256201F, 0.678258F, 0.065541F, 0.023285F, 0.112850F, 0.863865F},
      pixels, count);
}

}  // namespace pyrblur::io
