#include "core/io/codecs/animation.h"
#include "core/io/codecs/avif/avif.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/remote/message.h"
#include "core/io/codecs/remote/remote.h"

namespace pyrblur::io {
namespace {

using AvifImage = std::unique_ptr<avifImage, decltype(&avifImageDestroy)>;

void attach(auto* set, avifImage* image, const Bytes& bytes) {
  if (!bytes.empty())
    call_allocating(set, image, reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
}

AvifImage make_avif_image(const Description& part, bool is_lossless) {
  const avifPixelFormat format = part.channels.size() < 3             ? AVIF_PIXEL_FORMAT_YUV400
                                 : is_lossless                        ? AVIF_PIXEL_FORMAT_YUV444
                                 : part.chroma == Chroma::half_both   ? AVIF_PIXEL_FORMAT_YUV420
                                 : part.chroma == Chroma::half_across ? AVIF_PIXEL_FORMAT_YUV422
                                                                      : AVIF_PIXEL_FORMAT_YUV444;
  AvifImage image(avifImageCreate(part.data.width, part.data.height,
                                  part.channels[0].storage == Storage::u8 ? 8 : part.bits, format),
                  avifImageDestroy);
  const Cicp codes = part.colour.icc.empty() ? cicp_of(part.colour).value_or(Cicp()) : Cicp();
  image->colorPrimaries = codes.primaries;
  image->transferCharacteristics = codes.transfer;
  image->matrixCoefficients =
      is_lossless && format == AVIF_PIXEL_FORMAT_YUV444 ? AVIF_MATRIX_COEFFICIENTS_IDENTITY
      : codes.primaries == AVIF_COLOR_PRIMARIES_BT2020  ? AVIF_MATRIX_COEFFICIENTS_BT2020_NCL
                                                        : AVIF_MATRIX_COEFFICIENTS_BT601;
  image->alphaPremultiplied =
      part.channels.size() % 2 == 0 && part.alpha_mode != AlphaMode::straight ? AVIF_TRUE : AVIF_FALSE;
  attach(avifImageSetProfileICC, image.get(), part.colour.icc);
  attach(avifImageSetMetadataExif, image.get(), part.metadata.exif);
  attach(avifImageSetMetadataXMP, image.get(), part.metadata.xmp);
  const auto [quarters, mirror] = kAvifTurns[part.orientation - 1];
  image->transformFlags = (quarters > 0 ? AVIF_TRANSFORM_IROT : 0) | (mirror >= 0 ? AVIF_TRANSFORM_IMIR : 0);
  image->irot.angle = quarters;
  mirror_axis(*image) = std::max(mirror, 0);
  return image;
}

bool is_from_avif(const Description& part) {
  const auto* source = part.details<PackedDetails>();
  return source != nullptr && source->format == "avif";
}

class AvifEncoder final : public Encoder {
 public:
  explicit AvifEncoder(EncodeRequest request)
      : request_(std::move(request)),
        is_lossless_(is_lossless(request_, is_from_avif(request_.parts[0]))),
        rate_(FrameClock::rate_for(request_.parts, kFinestRate)),
        clock_(rate_) {
    constexpr int kDefaultQuality = 90;
    // Slower settings take many times as long, for a few percent.
    constexpr int kSpeed = 8;
    // libaom gives the same file for any number of threads but one.
    encoder_->maxThreads = std::max(worker_threads(), 2);
    encoder_->speed = kSpeed;
    encoder_->timescale = rate_;
    const int quantiser =
        is_lossless_
            ? 0
            : (AVIF_QUANTIZER_WORST_QUALITY * (100 - request_.quality.value_or(kDefaultQuality)) + 50) / 100;
    encoder_->minQuantizer = encoder_->maxQuantizer = encoder_->minQuantizerAlpha =
        encoder_->maxQuantizerAlpha = quantiser;
    const int plays = request_.parts.size() > 1 ? request_.parts[0].plays : 0;
#if AVIF_VERSION_MAJOR >= 1
    encoder_->repetitionCount = plays > 0 ? plays - 1 : AVIF_REPETITION_COUNT_INFINITE;
#else
    if (plays > 0)
      warnings.emplace_back(
          "libavif before 1.0 cannot say how often an animation plays, so it will loop for ever");
#endif
  }

  int start(int part) override { return request_.parts[index_ = part].data.height; }

  void write(Range, std::byte* pixels) override {
    const Description& part = request_.parts[index_];
    const AvifImage image = make_avif_image(part, is_lossless_);
    AvifPixels rgb(image.get(), part.channels.size() % 2 == 0);
    give_rows(pixels, part, rgb.rows_from(0, 0));
    check(avifImageRGBToYUV(image.get(), &rgb));
    check(avifEncoderAddImage(
        encoder_.get(), image.get(), std::max<std::int64_t>(clock_.ticks_of(part), 1),
        request_.parts.size() == 1 ? AVIF_ADD_IMAGE_FLAG_SINGLE : AVIF_ADD_IMAGE_FLAG_NONE));
  }

  void finish() override {
    avifRWData bytes = AVIF_DATA_EMPTY;
    const std::unique_ptr<avifRWData, decltype(&avifRWDataFree)> owner(&bytes, avifRWDataFree);
    check(avifEncoderFinish(encoder_.get(), &bytes));
    File file(request_.path, File::Mode::write);
    file.write(bytes.data, bytes.size);
    file.close();
  }

 private:
  static constexpr int kFinestRate = 90000;

  static void check(avifResult result) {
    if (result == AVIF_RESULT_NO_CODEC_AVAILABLE)
      throw Error("this libavif has no AV1 encoder; install one that was built with libaom");
    if (result != AVIF_RESULT_OK)
      throw Error(std::string("cannot encode the AVIF file: ") + avifResultToString(result));
  }

  EncodeRequest request_;
  bool is_lossless_;
  int rate_;
  FrameClock clock_;
  std::unique_ptr<avifEncoder, decltype(&avifEncoderDestroy)> encoder_{avifEncoderCreate(),
                                                                       avifEncoderDestroy};
  int index_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_avif(EncodeRequest request) {
  return std::make_unique<AvifEncoder>(std::move(request));
}

}  // namespace pyrblur::io
