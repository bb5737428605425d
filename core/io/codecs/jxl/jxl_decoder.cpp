#include <jxl/decode_cxx.h>
#include <jxl/thread_parallel_runner_cxx.h>
#include <jxl/version.h>

#define PYRBLUR_JXL_0_9 (JPEGXL_MAJOR_VERSION > 0 || JPEGXL_MINOR_VERSION >= 9)
#if PYRBLUR_JXL_0_9
#include <jxl/cms.h>
#endif

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/icc.h"
#include "core/io/codecs/jxl/jxl.h"
#include "core/io/codecs/remote/remote.h"
#include "core/io/codecs/whole_frames.h"

namespace pyrblur::io {
namespace {

void check_decoded(JxlDecoderStatus status) {
  if (status == JXL_DEC_NEED_MORE_INPUT) throw_truncated();
  if (status == JXL_DEC_ERROR) throw Error("the JPEG XL file is truncated or corrupt");
}

class JpegXlDecoder final : public Decoder {
 public:
  explicit JpegXlDecoder(const std::string& path)
      : bytes_(File(path, File::Mode::read).read_up_to(SIZE_MAX)) {
    std::vector<std::uint32_t> durations;
    Description part;
    begin(JXL_DEC_BASIC_INFO | JXL_DEC_COLOR_ENCODING | JXL_DEC_FRAME);
    for (JxlDecoderStatus event{}; (event = next_event()) != JXL_DEC_SUCCESS;) {
      if (event == JXL_DEC_BASIC_INFO) part = describe();
      if (event == JXL_DEC_COLOR_ENCODING) part.colour = read_colour();
      if (event != JXL_DEC_FRAME) continue;
      JxlFrameHeader header{};
      check_decoded(JxlDecoderGetFrameHeader(decoder_.get(), &header));
      if (durations.size() > kMostParts) break;
      durations.push_back(header.duration);
    }
    read_boxes(part);
    for (const std::uint32_t ticks : durations) {
      if (info_.have_animation != JXL_FALSE)
        part.frame_seconds = 1.0 * ticks * info_.animation.tps_denominator / info_.animation.tps_numerator;
      add_part(part);
    }
  }

  void start(int part) override { wanted_ = part; }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[wanted_];
    if (next_ == 0 || next_ > wanted_ + 1) {
      begin(JXL_DEC_COLOR_ENCODING | JXL_DEC_FULL_IMAGE);
      next_ = 0;
    }
    const JxlPixelFormat format = jxl_format(part);
    frame_.resize(part.image_bytes());
    while (next_ <= wanted_) {
      const JxlDecoderStatus event = next_event();
      if (event == JXL_DEC_SUCCESS) throw_truncated();
      if (event == JXL_DEC_COLOR_ENCODING && preferred_)
        check_decoded(JxlDecoderSetPreferredColorProfile(decoder_.get(), &*preferred_));
      if (event == JXL_DEC_COLOR_ENCODING && decodes_into_profile_)
        check_decoded(decode_into_profile(part.colour.icc));
      if (event == JXL_DEC_NEED_IMAGE_OUT_BUFFER)
        check_decoded(JxlDecoderSetImageOutBuffer(decoder_.get(), &format, frame_.data(), frame_.size()));
      if (event == JXL_DEC_FULL_IMAGE) ++next_;
    }
    std::copy_n(&frame_[part.row_bytes() * rows.first], part.row_bytes() * rows.size(), pixels);
  }

 private:
  void begin(int events) {
    decoder_ = JxlDecoderMake(nullptr);
    check_decoded(JxlDecoderSubscribeEvents(decoder_.get(), events));
    check_decoded(JxlDecoderSetKeepOrientation(decoder_.get(), JXL_TRUE));
    check_decoded(JxlDecoderSetParallelRunner(decoder_.get(), JxlThreadParallelRunner, threads_.get()));
    check_decoded(JxlDecoderSetInput(decoder_.get(), reinterpret_cast<const std::uint8_t*>(bytes_.data()),
                                     bytes_.size()));
    JxlDecoderCloseInput(decoder_.get());
  }

  JxlDecoderStatus next_event() {
    const JxlDecoderStatus status = JxlDecoderProcessInput(decoder_.get());
    check_decoded(status);
    return status;
  }

  Description describe() {
    check_decoded(JxlDecoderGetBasicInfo(decoder_.get(), &info_));
    const int bits = static_cast<int>(info_.bits_per_sample);
    const bool has_alpha = info_.alpha_bits > 0;
    const bool is_float = info_.exponent_bits_per_sample > 0;
    const Storage storage = bits > 16                          ? Storage::f32
                            : is_float                         ? Storage::f16
                            : bits > 8 || info_.alpha_bits > 8 ? Storage::u16
                                                               : Storage::u8;
    Description part{
        .channels = plain_channels(static_cast<int>(info_.num_color_channels) + (has_alpha ? 1 : 0), storage),
        .bits = storage == Storage::u16 && bits > 8 && bits < 16 ? bits : 0,
        .is_lossy = info_.uses_original_profile == JXL_FALSE,
        .orientation = info_.orientation,
        .plays = static_cast<int>(info_.animation.num_loops & INT32_MAX)};
    part.set_size(static_cast<int>(info_.xsize), static_cast<int>(info_.ysize));
    if (has_alpha && info_.alpha_premultiplied != JXL_FALSE)
      part.alpha_mode = AlphaMode::premultiplied_encoded;
    // Planes of floats and of integers; an animation also keeps frames to blend with.
    expect_whole_decoding(part, part.pixel_bytes() + (info_.have_animation != JXL_FALSE ? 32 : 12) *
                                                         (3UL + info_.num_extra_channels));
    part.decoder_bytes += bytes_.size();
    for (std::uint32_t index = 0, alphas = 0; index < info_.num_extra_channels; ++index) {
      JxlExtraChannelInfo extra{};
      check_decoded(JxlDecoderGetExtraChannelInfo(decoder_.get(), index, &extra));
      if (extra.type == JXL_CHANNEL_BLACK) throw Error("CMYK is not supported in JPEG XL files");
      if (extra.type != JXL_CHANNEL_SPOT_COLOR && (extra.type != JXL_CHANNEL_ALPHA || ++alphas > 1))
        warnings.emplace_back("its extra channels, other than alpha, are left out");
    }
    return part;
  }

  // Calls one of the functions that give the file's colour space. Before libjxl 0.9 they take a pixel format.
  JxlDecoderStatus get_original_colour(auto* function, auto... results) {
#if PYRBLUR_JXL_0_9
    return function(decoder_.get(), JXL_COLOR_PROFILE_TARGET_ORIGINAL, results...);
#else
    return function(decoder_.get(), nullptr, JXL_COLOR_PROFILE_TARGET_ORIGINAL, results...);
#endif
  }

  // Asks for lossy pixels in the space of an ICC profile, which libjxl can give from version 0.9 on.
  JxlDecoderStatus decode_into_profile([[maybe_unused]] const Bytes& icc) {
#if PYRBLUR_JXL_0_9
    check_decoded(JxlDecoderSetCms(decoder_.get(), *JxlGetDefaultCms()));
    return JxlDecoderSetOutputColorProfile(decoder_.get(), nullptr,
                                           reinterpret_cast<const std::uint8_t*>(icc.data()), icc.size());
#else
    return JXL_DEC_ERROR;
#endif
  }

  ColourTag read_colour() {
    JxlColorEncoding encoding{};
    if (get_original_colour(JxlDecoderGetColorAsEncodedProfile, &encoding) == JXL_DEC_SUCCESS) {
      // Lossy floats would otherwise come out linear.
      if (info_.uses_original_profile == JXL_FALSE) preferred_ = encoding;
      return tag_from(encoding);
    }
    std::size_t size = 0;
    check_decoded(get_original_colour(JxlDecoderGetICCProfileSize, &size));
    Bytes icc(size, '\0');
    check_decoded(get_original_colour(JxlDecoderGetColorAsICCProfile,
                                      reinterpret_cast<std::uint8_t*>(icc.data()), size));
    if (info_.uses_original_profile != JXL_FALSE) return {.icc = icc, .covers_floats = true};
    const IccProfile profile = read_icc(icc);
    // A profile's curves would clip floats, and HDR is named more exactly by its code points.
    decodes_into_profile_ = profile.channels == static_cast<int>(info_.num_color_channels) && !profile.hdr &&
                            info_.exponent_bits_per_sample == 0 &&
                            decode_into_profile(icc) == JXL_DEC_SUCCESS;
    if (decodes_into_profile_) return {.icc = icc, .covers_floats = true};
    // Every version can decode into a space that has the profile's primaries.
    ColourTag tag{.transfer = Transfer::srgb};
    if (profile.primaries && span_colours(*profile.primaries)) tag.primaries = profile.primaries;
    preferred_ = jxl_colour(profile.hdr.value_or(tag), info_.num_color_channels == 1);
    tag = profile.hdr.value_or(tag);
    tag.covers_floats = true;
    return tag;
  }

  void read_boxes(Description& part) {
    constexpr std::size_t kMostBytes = 1 << 24;
    if (info_.have_container == JXL_FALSE) return;
    begin(JXL_DEC_BOX);
    check_decoded(JxlDecoderSetDecompressBoxes(decoder_.get(), JXL_TRUE));
    const auto room = std::make_unique_for_overwrite<std::uint8_t[]>(kMostBytes);
    for (JxlDecoderStatus event = next_event(); event == JXL_DEC_BOX;) {
      JxlBoxType letters{};
      check_decoded(JxlDecoderGetBoxType(decoder_.get(), letters, JXL_TRUE));
      const std::string_view type(letters, sizeof letters);
      part.has_gain_map |= type == "jhgm";
      part.is_lossy |= type == "jbrd";  // a JPEG, packed as it was
      Bytes* const block = type == "Exif"   ? &part.metadata.exif
                           : type == "xml " ? &part.metadata.xmp
                                            : nullptr;
      if (block != nullptr) check_decoded(JxlDecoderSetBoxBuffer(decoder_.get(), room.get(), kMostBytes));
      event = next_event();
      if (event == JXL_DEC_BOX_NEED_MORE_OUTPUT) throw Error("its metadata are larger than 16 MB");
      if (block != nullptr)
        block->assign(room.get(), room.get() + kMostBytes - JxlDecoderReleaseBoxBuffer(decoder_.get()));
    }
    part.metadata.exif = exif_from_box(part.metadata.exif, part.orientation);
  }

  Bytes bytes_;
  JxlThreadParallelRunnerPtr threads_ = JxlThreadParallelRunnerMake(nullptr, worker_threads());
  JxlDecoderPtr decoder_;
  JxlBasicInfo info_{};
  std::optional<JxlColorEncoding> preferred_;
  bool decodes_into_profile_ = false;
  std::vector<std::byte> frame_;
  int wanted_ = 0;
  int next_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_jxl(const std::string& path) { return std::make_unique<JpegXlDecoder>(path); }

}  // namespace pyrblur::io
