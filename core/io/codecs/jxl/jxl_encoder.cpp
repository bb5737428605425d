#include <jxl/encode_cxx.h>
#include <jxl/thread_parallel_runner_cxx.h>

#include "core/io/codecs/animation.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/jxl/jxl.h"
#include "core/io/codecs/remote/remote.h"
#include "core/io/codecs/whole_frames.h"

namespace pyrblur::io {
namespace {

void check_encoded(JxlEncoderStatus status) {
  if (status == JXL_ENC_ERROR) throw Error("cannot encode the JPEG XL file");
}

// The scale of libjxl's own tools, on which 90 is the distance 1 that the eye just cannot see.
float distance_for(int quality) {
  const auto below = static_cast<float>(100 - quality);
  return quality >= 30 ? 0.1F + 0.09F * below : 6.4F + (below - 70) * 0.28F;
}

class JpegXlEncoder final : public Encoder {
 public:
  explicit JpegXlEncoder(EncodeRequest request)
      : request_(std::move(request)),
        file_(request_.path, File::Mode::write),
        rate_(FrameClock::rate_for(request_.parts, kFinestRate)),
        clock_(rate_) {
    constexpr int kDefaultQuality = 90;
    // The usual 7 takes three times as long, and gains little on smooth pictures.
    constexpr int kEffort = 5;
    const Description& first = request_.parts[0];
    const bool lossless = is_lossless(request_, true);
    check_encoded(JxlEncoderSetParallelRunner(encoder_.get(), JxlThreadParallelRunner, threads_.get()));
    if (first.metadata.has_blocks()) check_encoded(JxlEncoderUseBoxes(encoder_.get()));
    set_info(first, lossless);
    set_colour(first);
    // An EXIF box starts with the offset of its TIFF header.
    if (!first.metadata.exif.empty()) add_box("Exif", Bytes(4, '\0') + first.metadata.exif);
    if (!first.metadata.xmp.empty()) add_box("xml ", first.metadata.xmp);
    settings_ = JxlEncoderFrameSettingsCreate(encoder_.get(), nullptr);
    check_encoded(JxlEncoderFrameSettingsSetOption(settings_, JXL_ENC_FRAME_SETTING_EFFORT, kEffort));
    check_encoded(lossless ? JxlEncoderSetFrameLossless(settings_, JXL_TRUE)
                           : JxlEncoderSetFrameDistance(
                                 settings_, distance_for(request_.quality.value_or(kDefaultQuality))));
  }

  int start(int part) override { return request_.parts[index_ = part].data.height; }

  void write(Range, std::byte* pixels) override {
    const Description& part = request_.parts[index_];
    if (request_.parts.size() > 1) {
      JxlFrameHeader header{};
      JxlEncoderInitFrameHeader(&header);
      // A frame without a duration would be a layer of the next.
      header.duration = std::clamp<std::int64_t>(clock_.ticks_of(part), 1, UINT32_MAX);
      check_encoded(JxlEncoderSetFrameHeader(settings_, &header));
    }
    const JxlPixelFormat format = jxl_format(part);
    check_encoded(JxlEncoderAddImageFrame(settings_, &format, pixels, part.image_bytes()));
    if (index_ + 1 == std::ssize(request_.parts)) JxlEncoderCloseInput(encoder_.get());
    std::vector<std::uint8_t> bytes(1 << 16);
    for (JxlEncoderStatus status = JXL_ENC_NEED_MORE_OUTPUT; status == JXL_ENC_NEED_MORE_OUTPUT;) {
      std::uint8_t* next = bytes.data();
      std::size_t room = bytes.size();
      check_encoded(status = JxlEncoderProcessOutput(encoder_.get(), &next, &room));
      file_.write(bytes.data(), bytes.size() - room);
    }
  }

  void finish() override { file_.close(); }

 private:
  static constexpr int kFinestRate = 90000;

  void set_info(const Description& part, bool lossless) {
    const Storage storage = part.channels[0].storage;
    const bool has_alpha = part.channels.size() % 2 == 0;
    JxlBasicInfo info{};
    JxlEncoderInitBasicInfo(&info);
    info.xsize = part.data.width;
    info.ysize = part.data.height;
    info.bits_per_sample = part.bits > 0 ? part.bits : 8 * storage_bytes(storage);
    info.exponent_bits_per_sample = storage == Storage::f32 ? 8 : storage == Storage::f16 ? 5 : 0;
    info.uses_original_profile = lossless ? JXL_TRUE : JXL_FALSE;
    info.orientation = static_cast<JxlOrientation>(part.orientation);
    info.num_color_channels = part.channels.size() < 3 ? 1 : 3;
    if (has_alpha) {
      info.num_extra_channels = 1;
      info.alpha_bits = info.bits_per_sample;
      info.alpha_exponent_bits = info.exponent_bits_per_sample;
      info.alpha_premultiplied = part.alpha_mode != AlphaMode::straight ? JXL_TRUE : JXL_FALSE;
    }
    info.have_animation = request_.parts.size() > 1 ? JXL_TRUE : JXL_FALSE;
    info.animation = {static_cast<std::uint32_t>(rate_), 1, static_cast<std::uint32_t>(part.plays),
                      JXL_FALSE};
    check_encoded(JxlEncoderSetBasicInfo(encoder_.get(), &info));
    if (!has_alpha) return;
    JxlExtraChannelInfo alpha{};
    JxlEncoderInitExtraChannelInfo(JXL_CHANNEL_ALPHA, &alpha);
    alpha.bits_per_sample = info.alpha_bits;
    alpha.exponent_bits_per_sample = info.alpha_exponent_bits;
    alpha.alpha_premultiplied = info.alpha_premultiplied;
    check_encoded(JxlEncoderSetExtraChannelInfo(encoder_.get(), 0, &alpha));
  }

  void set_colour(const Description& part) {
    ColourTag tag = part.colour;
    if (!tag.icc.empty() && !tag.is_hdr())
      return check_encoded(JxlEncoderSetICCProfile(
          encoder_.get(), reinterpret_cast<const std::uint8_t*>(tag.icc.data()), tag.icc.size()));
    if (tag.transfer == Transfer::unspecified && !is_normalised(part.channels[0].storage))
      tag.transfer = Transfer::linear;
    const JxlColorEncoding encoding = jxl_colour(tag, part.channels.size() < 3);
    check_encoded(JxlEncoderSetColorEncoding(encoder_.get(), &encoding));
  }

  void add_box(const char* type, const Bytes& bytes) {
    check_encoded(JxlEncoderAddBox(encoder_.get(), type, reinterpret_cast<const std::uint8_t*>(bytes.data()),
                                   bytes.size(), JXL_FALSE));
  }

  EncodeRequest request_;
  File file_;
  int rate_;
  FrameClock clock_;
  JxlThreadParallelRunnerPtr threads_ = JxlThreadParallelRunnerMake(nullptr, worker_threads());
  JxlEncoderPtr encoder_ = JxlEncoderMake(nullptr);
  JxlEncoderFrameSettings* settings_ = nullptr;  // the encoder's
  int index_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_jxl(EncodeRequest request) {
  return std::make_unique<JpegXlEncoder>(std::move(request));
}

}  // namespace pyrblur::io
