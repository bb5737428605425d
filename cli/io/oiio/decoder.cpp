#include <algorithm>
#include <cstring>

#include "cli/io/codec/bytes.h"
#include "cli/io/codec/file.h"
#include "cli/io/oiio/oiio.h"

namespace pyrblur::io {
namespace {

using OIIO::TypeDesc;

Storage storage_of(const OIIO::ImageSpec& spec) {
  if (spec.format == TypeDesc::UINT8) return Storage::u8;
  if (spec.format == TypeDesc::UINT16) return Storage::u16;
  return spec.format == TypeDesc::HALF ? Storage::f16 : Storage::f32;
}

// OpenImageIO's names and alpha indices are not to be trusted: some are missing, some out of range.
std::vector<Channel> channels_of(const OIIO::ImageSpec& spec, std::string_view format) {
  const int count = spec.nchannels;
  const bool has_no_alpha =
      is_among(format, "fits openvdb dicom") || (format == "dds" && count == 2 && spec.alpha_channel < 0);
  const int colours = count < 3 || spec.alpha_channel == 1 ? 1 : 3;
  int alpha = spec.alpha_channel >= colours && spec.alpha_channel < count ? spec.alpha_channel : -1;
  if (alpha < 0 && count == colours + 1 && spec.z_channel != colours) alpha = colours;

  std::vector<Channel> channels = plain_channels(colours, storage_of(spec));
  for (int c = colours; c < count; ++c) {
    const std::string name = c == spec.z_channel ? "Z" : "channel" + std::to_string(c);
    channels.push_back({c == alpha && !has_no_alpha ? "A" : name, storage_of(spec)});
  }
  return channels;
}

ColourTag colour_of(const OIIO::ImageSpec& spec, std::string_view format) {
  ColourTag tag;
  if (const OIIO::ParamValue* icc = spec.find_attribute("ICCProfile")) {
    tag.icc.assign(static_cast<const char*>(icc->data()), icc->type().size());
  }
  // Only these formats store a curve; for the others OpenImageIO guesses.
  if (!is_among(format, "dpx cineon targa rla")) return tag;
  const std::string space = lower_case(std::string(spec.get_string_attribute("oiio:ColorSpace")));
  const std::string transfer(spec.get_string_attribute("dpx:Transfer"));
  const float gamma = spec.get_float_attribute("oiio:Gamma");
  if (format == "cineon" || transfer == "Printing density" || transfer == "Logarithmic" ||
      transfer.starts_with("ADX")) {
    tag.transfer = Transfer::log;
  } else if (space == "linear") {
    tag.transfer = Transfer::linear;
  } else if (space == "rec709") {
    tag.transfer = Transfer::rec709;
  } else if (space.starts_with("gamma") && gamma >= 0.1F && gamma <= 10) {
    tag.transfer = Transfer::gamma;
    tag.gamma = gamma;
  }
  return tag;
}

std::optional<std::array<double, 2>> resolution_of(const OIIO::ImageSpec& spec) {
  const std::string unit(spec.get_string_attribute("ResolutionUnit"));
  const double per_inch = unit.starts_with("in") ? 1 : unit == "cm" ? 2.54 : unit == "m" ? 0.0254 : 0;
  return plausible_resolution(spec.get_float_attribute("XResolution") * per_inch,
                              spec.get_float_attribute("YResolution") * per_inch);
}

Description describe(const OIIO::ImageSpec& spec, const std::string& format) {
  if (spec.deep)
    throw Error("deep images cannot be blurred; flatten this one first, as with `oiiotool --flatten`");
  const auto details = std::make_shared<OiioDetails>();
  details->format = format;
  details->spec = spec;
  Description part{.name = spec.get_string_attribute("oiio:subimagename"), .native = details};
  part.set_size(spec.width, spec.height);
  part.channels = channels_of(spec, format);
  if (is_among(format, "iff rla softimage")) part.alpha_mode = AlphaMode::premultiplied_encoded;
  const int bits = spec.get_int_attribute("oiio:BitsPerSample");
  if (spec.format == TypeDesc::UINT16 && bits > 8 && bits < 16) part.bits = bits;

  part.is_lossy = is_among(format, "heif avif ffmpeg");
  // libheif turns the picture itself, but leaves the tag.
  if (plugin_name(format) != "heif") part.orientation = spec.get_int_attribute("Orientation", 1);
  if (const float rate = spec.get_float_attribute("FramesPerSecond"); rate > 0.001F) {
    part.frame_milliseconds = static_cast<int>(std::lround(1000 / rate));
  }
  part.colour = colour_of(spec, format);
  take_attributes(spec, part.metadata);
  part.metadata.dots_per_inch = resolution_of(spec);
  part.block_rows = std::max(spec.depth > 1 ? spec.height : spec.tile_height, 1);
  if (!is_among(format, "bmp dpx cineon hdr sgi"))
    part.decoder_bytes = part.image_bytes() * std::max(spec.depth, 1);
  return part;
}

class OiioDecoder final : public Decoder {
 public:
  OiioDecoder(std::string path, std::string_view format) : path_(std::move(path)), format_(format) {
    input_ = OIIO::ImageInput::create(plugin_name(format_));
    if (!input_) fail(OIIO::geterror());
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    OIIO::ImageSpec spec;
    if (!input_->open(path_, spec, hints)) fail(input_->geterror());
    // The later images of a Photoshop file are the layers of the first.
    for (int image = 0; (image == 0 || format_ != "psd") && input_->seek_subimage(image, 0); ++image)
      add_parts(image);
    const std::string trouble = input_->geterror();
    if (parts.empty()) fail(trouble);
    // This reader does not look at what its reads return.
    File file(path_, File::Mode::read);
    const bool is_gzip = file.read_up_to(2) == "\x1f\x8b";
    if (constexpr int kHeader = 136;
        format_ == "zfile" && !is_gzip && file.size() < kHeader + parts[0].image_bytes())
      throw_truncated();
  }

  void start(int part) override { index_ = part; }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[index_];
    const auto [image, slice] = places_[index_];
    const OIIO::ImageSpec& spec = part.details<OiioDetails>()->spec;
    const TypeDesc type = part.channels[0].storage == Storage::f32 ? TypeDesc::FLOAT : spec.format;
    const int top = spec.y + rows.first;
    const int bottom = spec.y + rows.last;
    if (spec.depth > 1) {
      if (volume_image_ != image) {
        volume_.resize(part.image_bytes() * spec.depth);
        check(input_->read_image(image, 0, 0, spec.nchannels, type, volume_.data()));
        volume_image_ = image;
      }
      std::memcpy(pixels, &volume_[part.image_bytes() * slice], part.image_bytes());
    } else if (spec.tile_width > 0) {
      check(input_->read_tiles(image, 0, spec.x, spec.x + spec.width, top, bottom, spec.z, spec.z + 1, 0,
                               spec.nchannels, type, pixels));
    } else {
      check(input_->read_scanlines(image, 0, top, bottom, spec.z, 0, spec.nchannels, type, pixels));
    }
  }

 private:
  // The slices of a volume are parts, as the pages of a stack are.
  void add_parts(int image) {
    constexpr std::size_t kMostParts = 1 << 17;
    const OIIO::ImageSpec spec = input_->spec();
    Description part = describe(spec, format_);
    part.has_mip_levels = format_ == "dds" && input_->seek_subimage(image, 1);
    if (parts.size() + spec.depth > kMostParts) throw Error("the file has too many pages, frames or slices");
    for (int slice = 0; slice < std::max(spec.depth, 1); ++slice) {
      parts.push_back(part);
      places_.push_back({image, slice});
    }
  }

  [[noreturn]] void fail(const std::string& cause) const {
    throw Error("the file is truncated, corrupt or of an unsupported kind" +
                (cause.empty() ? "" : ": " + tidy_message(cause, path_)));
  }

  // Some readers succeed, and leave the cause only among their errors.
  void check(bool succeeded) const {
    if (!succeeded || input_->has_error()) fail(input_->geterror());
  }

  struct Place {
    int image;
    int slice;
  };
  std::string path_;
  std::string format_;
  std::unique_ptr<OIIO::ImageInput> input_;

  std::vector<Place> places_;
  int index_ = 0;
  std::vector<std::byte> volume_;
  int volume_image_ = -1;
};

}  // namespace

std::unique_ptr<Decoder> open_with_oiio(const std::string& path, std::string_view format) {
  return std::make_unique<OiioDecoder>(path, format);
}

}  // namespace pyrblur::io
