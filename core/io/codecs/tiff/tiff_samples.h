#pragma once

#include <span>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// Converts between TIFF samples of any bit width and the nearest Storage type. Integers are scaled to the
// range of that type, or to 1 if the type is floating-point.
struct TiffSampleFormat {
  enum class Kind { unsigned_integer, signed_integer, real };
  Kind kind = Kind::unsigned_integer;
  int bits = 8;

  static TiffSampleFormat of(Storage storage);
  bool is_supported() const;
  Storage storage() const;
  // Returns the stored value that represents 1.0.
  double full_scale() const;
  // Converts a value in the file to an unpacked sample, in the form that Description::no_data uses. Returns
  // nothing if no sample can have that value.
  std::optional<double> sample_for(double value) const;
  // Returns the size of a row of `count` samples, which is padded to a whole byte.
  std::size_t bytes_for(std::size_t count) const { return (count * bits + 7) / 8; }

  // `stride` is the distance in bytes from one unpacked sample to the next.
  void unpack(const std::byte* packed, std::size_t count, std::byte* samples, std::size_t stride) const;
  void pack(const std::byte* samples, std::size_t count, std::byte* packed) const;

  // These two functions need samples that are a whole number of bytes. code_for() returns the packed sample
  // that holds a stored value, and swap_bytes() reverses the byte order of each sample.
  Bytes code_for(double value) const;
  void swap_bytes(std::span<std::byte> packed) const;

  bool operator==(const TiffSampleFormat&) const = default;
};

// These two functions convert pixels in place between LogLuv's XYZ and RGB.
void xyz_to_rgb(std::byte* pixels, std::size_t count);
void rgb_to_xyz(std::byte* pixels, std::size_t count);

}  // namespace pyrblur::io
