#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "core/image/curve.h"
#include "core/image/image.h"

// This file converts between stored pixels and the linear, premultiplied floats that all processing uses.
namespace pyrblur {

enum class SampleType { u8, u16, f16, f32 };

constexpr std::size_t sample_bytes(SampleType type) {
  return type == SampleType::u8 ? 1 : type == SampleType::f32 ? 4 : 2;
}

enum class AlphaMode {
  premultiplied,          // in linear light, as in EXR; also for pixels without alpha
  straight,               // as in PNG
  premultiplied_encoded,  // the encoded colour was multiplied, as in TIFF's associated alpha
};

// An Encoding says how interleaved pixels are stored, in native byte order.
struct Encoding {
  SampleType type = SampleType::f32;
  int channels = 0;
  std::vector<Curve> curves;  // one for each channel, or none if all are linear
  int alpha = -1;             // the channel that `alpha_mode` applies to all the others
  AlphaMode alpha_mode = AlphaMode::premultiplied;
  bool dither = false;  // applies only when writing integers

  std::size_t pixel_bytes() const { return sample_bytes(type) * channels; }
  bool operator==(const Encoding&) const = default;
};

struct ConversionTables;

// A PixelDecoder converts stored pixels to linear, premultiplied floats, in vector code. It is cheap to make,
// and safe to share between threads. NaN and infinity pass through.
class PixelDecoder {
 public:
  explicit PixelDecoder(Encoding encoding);
  const Encoding& encoding() const { return encoding_; }
  void decode(const void* stored, int pixels, float* linear) const;

 private:
  Encoding encoding_;
  std::shared_ptr<const ConversionTables> tables_;
};

// Clipped counts the samples that the stored type could not hold. Rounding error at the limits is not
// counted.
struct Clipped {
  std::size_t high = 0;  // above the curve's peak for integers, beyond 65504 either way for half
  std::size_t low = 0;   // negative, for integers
};

// A PixelEncoder converts linear, premultiplied floats to stored pixels, rounding to nearest.
class PixelEncoder {
 public:
  explicit PixelEncoder(Encoding encoding);
  const Encoding& encoding() const { return encoding_; }
  // Encodes the `columns` of row `y`, and overwrites `linear` as it does. The position in the image only
  // seeds the dither.
  Clipped encode(float* linear, int y, Range columns, void* stored) const;

 private:
  Encoding encoding_;
  std::shared_ptr<const ConversionTables> tables_;
};

}  // namespace pyrblur
