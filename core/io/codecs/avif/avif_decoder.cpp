#include <fmt/format.h>

#include <utility>

#include "core/io/codecs/avif/avif.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/remote/message.h"
#include "core/io/codecs/remote/remote.h"

namespace pyrblur::io {
namespace {

Bytes bytes_of(const avifRWData& data) { return {data.data, data.data + data.size}; }

int orientation_of(const avifImage& image) {
  AvifTurn turn{(image.transformFlags & AVIF_TRANSFORM_IROT) != 0 ? image.irot.angle : 0,
                (image.transformFlags & AVIF_TRANSFORM_IMIR) != 0 ? mirror_axis(image) : -1};
  for (int index = 0;; ++index) {
    const AvifTurn& known = kAvifTurns[index];
    // One mirroring is the other and half a turn.
    const bool is_other_mirror =
        known.mirror + turn.mirror == 1 && (known.quarters + 2) % 4 == turn.quarters % 4;
    if (is_other_mirror || (known.mirror == turn.mirror && known.quarters == turn.quarters % 4))
      return index + 1;
  }
}

// Returns false if the file's crop is not valid. The crop is made in RGB, so it need not respect the chroma
// grid.
bool read_crop(const avifImage& image, avifCropRect& crop, avifDiagnostics& diagnostics) {
#if AVIF_VERSION >= 1020000
  return avifCropRectFromCleanApertureBox(&crop, &image.clap, image.width, image.height, &diagnostics) !=
         AVIF_FALSE;
#else
  return avifCropRectConvertCleanApertureBox(&crop, &image.clap, image.width, image.height,
                                             AVIF_PIXEL_FORMAT_YUV444, &diagnostics) != AVIF_FALSE;
#endif
}

class AvifDecoder final : public Decoder {
 public:
  explicit AvifDecoder(const std::string& path) : bytes_(File(path, File::Mode::read).read_up_to(SIZE_MAX)) {
    decoder_->maxThreads = worker_threads();
    decoder_->strictFlags = AVIF_STRICT_DISABLED;
    decoder_->imageDimensionLimit = 0;
    check(avifDecoderSetIOMemory(decoder_.get(), reinterpret_cast<const std::uint8_t*>(bytes_.data()),
                                 bytes_.size()));
    check(avifDecoderParse(decoder_.get()));
    const avifImage& image = *decoder_->image;
    size_ = {image.width, image.height};
    Description part = describe(image);
#if AVIF_VERSION_MAJOR >= 1
    // Negative counts stand for "for ever" and "not stated".
    if (decoder_->imageCount > 1 && decoder_->repetitionCount >= 0 && decoder_->repetitionCount < INT32_MAX)
      part.plays = decoder_->repetitionCount + 1;
#endif
    for (int frame = 0; frame < decoder_->imageCount; ++frame) {
      avifImageTiming timing{};
      check(avifDecoderNthImageTiming(decoder_.get(), frame, &timing));
      if (decoder_->imageCount > 1) part.frame_seconds = timing.duration;
      add_part(part);
    }
  }

  void start(int part) override {
    if (std::exchange(part_, part) != part) rgb_.reset();
  }

  void read(Range rows, std::byte* pixels) override {
    if (!rgb_) decode();
    take_rows(rgb_.value().rows_from(crop_.x, crop_.y + rows.first), parts[part_], rows.size(), pixels);
  }

 private:
  void check(avifResult result) const {
    if (result == AVIF_RESULT_OK) return;
    if (result == AVIF_RESULT_NO_CODEC_AVAILABLE)
      throw Error("this libavif has no AV1 decoder; install one that was built with dav1d or libaom");
    throw Error(
        fmt::format("the AVIF file is truncated, corrupt or of a kind that libavif cannot read: {}",
                    *decoder_->diag.error != '\0' ? decoder_->diag.error : avifResultToString(result)));
  }

  Description describe(const avifImage& image) {
    const bool has_alpha = decoder_->alphaPresent != AVIF_FALSE;
    const bool is_identity = image.matrixCoefficients == AVIF_MATRIX_COEFFICIENTS_IDENTITY;
    const auto details = std::make_shared<PackedDetails>();
    details->format = "avif";
    Description part{.bits = image.depth > 8 ? static_cast<int>(image.depth) : 0,
                     .is_lossy = !is_identity,
                     .orientation = orientation_of(image),
                     .native = details};
    part.channels =
        plain_channels((image.yuvFormat == AVIF_PIXEL_FORMAT_YUV400 ? 1 : 3) + (has_alpha ? 1 : 0),
                       image.depth > 8 ? Storage::u16 : Storage::u8);
    if (has_alpha && image.alphaPremultiplied != AVIF_FALSE)
      part.alpha_mode = AlphaMode::premultiplied_encoded;
    part.chroma = image.yuvFormat == AVIF_PIXEL_FORMAT_YUV420   ? Chroma::half_both
                  : image.yuvFormat == AVIF_PIXEL_FORMAT_YUV422 ? Chroma::half_across
                                                                : Chroma::full;
    part.set_size(static_cast<int>(image.width), static_cast<int>(image.height));
    // A sequence keeps up to eight frames to refer to.
    expect_whole_decoding(part, (decoder_->imageCount > 1 ? 48 : 16) * (image.depth > 8 ? 2 : 1));
    part.decoder_bytes += bytes_.size();
    crop_ = {0, 0, image.width, image.height};
    if (avifCropRect crop{}; (image.transformFlags & AVIF_TRANSFORM_CLAP) != 0) {
      if (read_crop(image, crop, decoder_->diag)) {
        crop_ = crop;
      } else {
        warnings.emplace_back("its crop is not valid, so the whole picture is taken");
      }
    }
    part.set_size(static_cast<int>(crop_.width), static_cast<int>(crop_.height));
    part.colour =
        colour_from(bytes_of(image.icc), Cicp{image.colorPrimaries, image.transferCharacteristics}, warnings);
    part.metadata.exif = exif_from_box(bytes_of(image.exif), part.orientation);
    part.metadata.xmp = bytes_of(image.xmp);
    part.has_gain_map = has_brand(bytes_, "tmap");
    return part;
  }

  void decode() {
    check(avifDecoderNthImage(decoder_.get(), part_));
    const avifImage* image = decoder_->image;
    if (std::pair(image->width, image->height) != size_ ||
        static_cast<int>(image->depth) != std::max(parts[part_].bits, 8))
      throw Error("the AVIF file is corrupt: a frame differs from its header in size or depth");
    check(avifImageYUVToRGB(image, &rgb_.emplace(image, parts[part_].channels.size() % 2 == 0)));
  }

  Bytes bytes_;
  std::unique_ptr<avifDecoder, decltype(&avifDecoderDestroy)> decoder_{avifDecoderCreate(),
                                                                       avifDecoderDestroy};
  std::pair<std::uint32_t, std::uint32_t> size_;
  avifCropRect crop_{};
  std::optional<AvifPixels> rgb_;
  int part_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_avif(const std::string& path) { return std::make_unique<AvifDecoder>(path); }

}  // namespace pyrblur::io
