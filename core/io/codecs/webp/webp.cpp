#include <webp/demux.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include "core/io/bytes.h"
#include "core/io/codecs/animation.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/samples.h"

// OpenImageIO 2.4 loses WebP's straight alpha, its metadata, its lossless mode and its animation.
namespace pyrblur::io {
namespace {

template <class T>
std::unique_ptr<T, void (*)(T*)> own(T* object, void (*release)(T*)) {
  return {object, release};
}

WebPData view_of(const Bytes& bytes) {
  return {reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()};
}

[[noreturn]] void throw_damaged() { throw Error("the WebP file is truncated or corrupt"); }

Bytes chunk_of(const WebPDemuxer* demuxer, const char* name) {
  WebPChunkIterator chunk;
  if (WebPDemuxGetChunk(demuxer, name, 1, &chunk) == 0) return {};
  Bytes bytes(chunk.chunk.bytes, chunk.chunk.bytes + chunk.chunk.size);
  WebPDemuxReleaseChunkIterator(&chunk);
  return bytes;
}

class WebpDecoder final : public Decoder {
 public:
  explicit WebpDecoder(const std::string& path) : bytes_(File(path, File::Mode::read).read_up_to(SIZE_MAX)) {
    const WebPData data = view_of(bytes_);
    const auto demuxer = own(WebPDemux(&data), WebPDemuxDelete);
    if (!demuxer) throw_damaged();
    end = 8 + load_number(bytes_, 4, 4, std::endian::little);
    const auto feature = [&](WebPFormatFeature which) {
      return static_cast<int>(WebPDemuxGetI(demuxer.get(), which));
    };
    Description part{.plays = feature(WEBP_FF_LOOP_COUNT)};
    part.set_size(feature(WEBP_FF_CANVAS_WIDTH), feature(WEBP_FF_CANVAS_HEIGHT));
    part.channels = plain_channels((feature(WEBP_FF_FORMAT_FLAGS) & ALPHA_FLAG) != 0 ? 4 : 3, Storage::u8);
    part.block_rows = part.data.height;
    part.decoder_bytes = bytes_.size() + 3 * part.image_bytes();
    part.colour.icc = chunk_of(demuxer.get(), "ICCP");
    part.metadata.xmp = chunk_of(demuxer.get(), "XMP ");
    part.metadata.exif = chunk_of(demuxer.get(), "EXIF");
    if (part.metadata.exif.starts_with("Exif")) part.metadata.exif.erase(0, 6);

    for (int number = 1; number <= feature(WEBP_FF_FRAME_COUNT); ++number) {
      constexpr int kLossless = 2;
      WebPIterator frame;
      WebPBitstreamFeatures features;
      if (WebPDemuxGetFrame(demuxer.get(), number, &frame) == 0 ||
          WebPGetFeatures(frame.fragment.bytes, frame.fragment.size, &features) != VP8_STATUS_OK) {
        throw_damaged();
      }
      part.is_lossy = features.format != kLossless;
      if (feature(WEBP_FF_FRAME_COUNT) > 1) part.frame_seconds = frame.duration / 1000.0;
      part.chroma = part.is_lossy ? Chroma::half_both : Chroma::unspecified;
      add_part(part);
      WebPDemuxReleaseIterator(&frame);
    }
  }

  void start(int part) override { wanted_ = part; }

  void read(Range rows, std::byte* pixels) override {
    const WebPData data = view_of(bytes_);
    if (!frames_ || next_ > wanted_) {
      frames_.reset(WebPAnimDecoderNew(&data, nullptr));
      next_ = 0;
    }
    std::uint8_t* rgba = nullptr;
    for (int time = 0; next_ <= wanted_; ++next_) {
      if (!frames_ || WebPAnimDecoderGetNext(frames_.get(), &rgba, &time) == 0) throw_damaged();
    }
    keep_leading_bytes(rgba, sizeof(Rgba), parts[wanted_], rows.size(), pixels);
  }

 private:
  Bytes bytes_;
  std::unique_ptr<WebPAnimDecoder, void (*)(WebPAnimDecoder*)> frames_{nullptr, WebPAnimDecoderDelete};
  int wanted_ = 0;
  int next_ = 0;
};

void check(bool succeeded) {
  if (!succeeded) throw Error("cannot encode the WebP file");
}

class WebpEncoder final : public Encoder {
 public:
  explicit WebpEncoder(EncodeRequest request) : request_(std::move(request)) {
    constexpr int kDefaultQuality = 90;
    const Description& first = request_.parts[0];

    check(WebPConfigInit(&config_) != 0);
    const bool is_lossy =
        request_.compression.empty() ? request_.quality || first.is_lossy : request_.compression == "lossy";
    config_.lossless = config_.exact = is_lossy ? 0 : 1;
    if (is_lossy) config_.quality = static_cast<float>(request_.quality.value_or(kDefaultQuality));
    if (request_.parts.size() == 1) return;
    WebPAnimEncoderOptions options;
    check(WebPAnimEncoderOptionsInit(&options) != 0);
    options.anim_params.loop_count = first.plays;
    animation_.reset(WebPAnimEncoderNew(first.data.width, first.data.height, &options));
    check(animation_ != nullptr);
  }

  int start(int part) override {
    index_ = part;
    return request_.parts[part].data.height;
  }

  void write(Range, std::byte* pixels) override {
    const Description& part = request_.parts[index_];
    WebPPicture picture;
    check(WebPPictureInit(&picture) != 0);
    const auto owner = own(&picture, WebPPictureFree);
    picture.use_argb = 1;
    picture.width = part.data.width;
    picture.height = part.data.height;
    const auto import = part.channels.size() == 4 ? WebPPictureImportRGBA : WebPPictureImportRGB;
    check(import(&picture, reinterpret_cast<std::uint8_t*>(pixels), static_cast<int>(part.row_bytes())) != 0);
    if (animation_) {
      check(WebPAnimEncoderAdd(animation_.get(), &picture, time_, &config_) != 0);
      time_ += static_cast<int>(clock_.ticks_of(part));
      return;
    }
    picture.custom_ptr = &encoded_;
    picture.writer = [](const std::uint8_t* bytes, std::size_t count, const WebPPicture* from) {
      static_cast<Bytes*>(from->custom_ptr)->append(bytes, bytes + count);
      return 1;
    };
    check(WebPEncode(&config_, &picture) != 0);
  }

  void finish() override {
    WebPData assembled{};
    const auto owner = own(&assembled, WebPDataClear);
    if (animation_) {
      check(WebPAnimEncoderAdd(animation_.get(), nullptr, time_, nullptr) != 0 &&
            WebPAnimEncoderAssemble(animation_.get(), &assembled) != 0);
      encoded_.assign(assembled.bytes, assembled.bytes + assembled.size);
      WebPDataClear(&assembled);
    }
    const WebPData plain = view_of(encoded_);
    const auto mux = own(WebPMuxCreate(&plain, 0), WebPMuxDelete);
    const auto attach = [&](const char* name, const Bytes& bytes) {
      const WebPData data = view_of(bytes);
      check(bytes.empty() || WebPMuxSetChunk(mux.get(), name, &data, 0) == WEBP_MUX_OK);
    };
    attach("ICCP", request_.parts[0].colour.icc);
    attach("EXIF", request_.parts[0].metadata.exif);
    attach("XMP ", request_.parts[0].metadata.xmp);
    check(WebPMuxAssemble(mux.get(), &assembled) == WEBP_MUX_OK);
    File file(request_.path, File::Mode::write);
    file.write(assembled.bytes, assembled.size);
    file.close();
  }

 private:
  EncodeRequest request_;
  WebPConfig config_{};
  std::unique_ptr<WebPAnimEncoder, void (*)(WebPAnimEncoder*)> animation_{nullptr, WebPAnimEncoderDelete};
  Bytes encoded_;
  int index_ = 0;
  int time_ = 0;
  FrameClock clock_{1000};
};

}  // namespace

std::unique_ptr<Decoder> open_webp(const std::string& path) { return std::make_unique<WebpDecoder>(path); }

std::unique_ptr<Encoder> create_webp(EncodeRequest request) {
  return std::make_unique<WebpEncoder>(std::move(request));
}

}  // namespace pyrblur::io
