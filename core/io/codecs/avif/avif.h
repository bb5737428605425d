#pragma once

#include <avif/avif.h>

#include <memory>
#include <string>
#include <type_traits>

#include "core/io/codecs/whole_frames.h"

namespace pyrblur::io {

// An AVIF picture is rotated anticlockwise by `quarters` quarter turns, and then mirrored.
struct AvifTurn {
  int quarters;
  int mirror;  // 0 swaps top and bottom, 1 swaps left and right, and -1 does not mirror.
};
// The index into this table is the EXIF orientation minus one.
inline constexpr AvifTurn kAvifTurns[] = {{0, -1}, {0, 1}, {2, -1}, {0, 0}, {1, 0}, {3, -1}, {3, 0}, {1, -1}};

// libavif 1.0 renamed this field, and kept its meaning.
inline auto& mirror_axis(auto& image) {
#if AVIF_VERSION_MAJOR >= 1
  return image.imir.axis;
#else
  return image.imir.mode;
#endif
}

// Calls a function that allocates memory. Before libavif 1.0 these return nothing, and abort on failure.
template <class Result, class... Parameters>
void call_allocating(Result (*function)(Parameters...), auto... arguments) {
  if constexpr (std::is_void_v<Result>) {
    function(arguments...);
  } else if (const avifResult result = function(arguments...); result != AVIF_RESULT_OK) {
    throw Error(std::string("libavif fails: ") + avifResultToString(result));
  }
}

// A buffer of RGB or RGBA pixels, for converting to and from the YUV planes of an image.
struct AvifPixels : avifRGBImage {
  AvifPixels(const avifImage* image, bool has_alpha) : avifRGBImage() {
    avifRGBImageSetDefaults(this, image);
    format = has_alpha ? AVIF_RGB_FORMAT_RGBA : AVIF_RGB_FORMAT_RGB;
    alphaPremultiplied = image->alphaPremultiplied;
    // libyuv's fast conversions are off by up to three code values.
    avoidLibYUV = AVIF_TRUE;
    call_allocating(avifRGBImageAllocatePixels, this);
  }
  AvifPixels(const AvifPixels&) = delete;
  ~AvifPixels() { avifRGBImageFreePixels(this); }

  LibraryRows rows_from(std::size_t x, std::size_t y) const {
    return {pixels + y * rowBytes + x * avifRGBImagePixelSize(this), rowBytes, format == AVIF_RGB_FORMAT_RGBA,
            static_cast<int>(depth)};
  }
};

}  // namespace pyrblur::io
