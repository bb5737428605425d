#pragma once

#include <span>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// TIFF's samples of any width, and the nearest type of ours. Integers are scaled to that type's range, or
// to 1.
struct TiffSampleFormat {
  enum class Kind { unsigned_integer, signed_integer, real };
  Kind kind = Kind::unsigned_integer;
  int bits = 8;

  static TiffSampleFormat of(Storage storage);
  bool is_supported() const;
  Storage storage() const;
  // The stored value that stands for 1.
  double full_scale() const;
  // Our sample for a stored value, as Description::no_data has it. Nothing if no sample can be that.
  std::optional<double> sample_for(double value) const;
  // A row of `count` samples ends on a whole byte.
  std::size_t bytes_for(std::size_t count) const { return (count * bits + 7) / 8; }

  // `stride` is the bytes from one of our samples to the next.
  void unpack(const std::byte* packed, std::size_t count, std::byte* samples, std::size_t stride) const;
  void pack(const std::byte* samples, std::size_t count, std::byte* packed) const;

  // For samples of whole bytes: the one that holds a stored value, and a change of byte order.
  Bytes code_for(double value) const;
  void swap_bytes(std::span<std::byte> packed) const;

  bool operator==(const TiffSampleFormat&) const = default;
};

// In place, between LogLuv's XYZ and RGB.
void xyz_to_rgb(std::byte* pixels, std::size_t count);
void rgb_to_xyz(std::byte* pixels, std::size_t count);

}  // namespace pyrblur::io
