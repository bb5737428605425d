#include <algorithm>
#include <cstring>

#include "cli/io/codec/bytes.h"
#include "cli/io/codec/notes.h"
#include "cli/io/oiio/oiio.h"
#include "cli/io/oiio/tiff_blocks.h"

namespace pyrblur::io {
namespace {

using OIIO::TypeDesc;

Storage storage_of(const OIIO::ImageSpec& spec) {
  if (spec.format == TypeDesc::UINT8) return Storage::u8;
  if (spec.format == TypeDesc::UINT16) return Storage::u16;
  return spec.format == TypeDesc::HALF ? Storage::f16 : Storage::f32;
}

bool is_cmyk(const OIIO::ImageSpec& spec) { return spec.get_string_attribute("tiff:ColorSpace") == "CMYK"; }

// OpenImageIO's names and alpha indices are not to be trusted: some are missing, some out of range.
std::vector<Channel> channels_of(const OIIO::ImageSpec& spec, std::string_view format, int inks) {
  const int count = spec.nchannels;
  const int colours = inks > 0 ? inks : count >= 3 ? 3 : 1;
  const bool alpha_is_declared = is_among(format, "tiff fits openvdb dicom");
  int alpha = spec.alpha_channel >= 1 && spec.alpha_channel < count ? spec.alpha_channel : -1;
  if (format == "fits" || (inks > 0 && alpha < inks)) alpha = -1;
  if (alpha < 0 && count == colours + 1 && !alpha_is_declared && spec.z_channel != colours &&
      !(format == "dds" && count == 2 && spec.channel_name(1) == "G")) {
    alpha = colours;
  }
  const bool is_grey = colours == 1 || alpha == 1;
  std::vector<Channel> channels;
  for (int c = 0; c < count; ++c) {
    std::string name = "channel" + std::to_string(c);
    if (c < (is_grey ? 1 : colours)) name = {is_grey ? 'Y' : "RGBK"[c]};
    if (c == spec.z_channel && c > 0) name = "Z";
    channels.push_back({c == alpha ? "A" : name, storage_of(spec)});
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
  const double across = spec.get_float_attribute("XResolution") * per_inch;
  const double down = spec.get_float_attribute("YResolution") * per_inch;
  if (!(across > 0 && down > 0 && across + down < 1e7)) return {};
  return {{across, down}};
}

int block_rows_of(const OIIO::ImageSpec& spec) {
  if (spec.depth > 1) return spec.height;
  if (spec.tile_height > 0) return spec.tile_height;
  // Whole strips decode fastest, but one strip may be the whole image.
  constexpr int kTallestStrip = 256;
  const int strip = spec.get_int_attribute("tiff:RowsPerStrip", 1);
  return strip >= 1 && strip <= kTallestStrip ? strip : 1;
}

Description describe(const OIIO::ImageSpec& spec, const std::string& format, bool has_raw_ink) {
  if (spec.deep)
    throw Error("deep images cannot be blurred; flatten this one first, as with `oiiotool --flatten`");
  const auto details = std::make_shared<OiioDetails>();
  details->format = format;
  details->spec = spec;
  Description part{.name = spec.get_string_attribute("oiio:subimagename"), .native = details};
  part.set_size(spec.width, spec.height);
  part.is_cmyk = has_raw_ink && is_cmyk(spec) && spec.nchannels >= 4;
  part.channels = channels_of(spec, format, part.is_cmyk ? 4 : 0);
  if (format == "tiff" ? spec.get_int_attribute("oiio:UnassociatedAlpha") == 0
                       : is_among(format, "iff rla softimage")) {
    part.alpha_mode = AlphaMode::premultiplied_encoded;
  }
  const int bits = spec.get_int_attribute("oiio:BitsPerSample");
  if (spec.format == TypeDesc::UINT16 && bits > 8 && bits < 16) part.bits = bits;
  part.wide_integers = spec.format == TypeDesc::UINT32;
  part.is_lossy = is_among(format, "heif avif ffmpeg");
  // libheif turns the picture itself, but leaves the tag.
  if (plugin_name(format) != "heif") part.orientation = spec.get_int_attribute("Orientation", 1);
  if (const float rate = spec.get_float_attribute("FramesPerSecond"); rate > 0.001F) {
    part.frame_milliseconds = static_cast<int>(std::lround(1000 / rate));
  }
  part.colour = colour_of(spec, format);
  take_attributes(spec, part.metadata);
  part.metadata.dots_per_inch = resolution_of(spec);
  part.notes = notes_from_text(std::string(spec.get_string_attribute("tiff:PageName")));
  part.block_rows = std::max(block_rows_of(spec), 1);
  const bool streams = is_among(format, "bmp dpx cineon hdr sgi") || (format == "tiff" && spec.depth == 1);
  if (!streams) part.decoder_bytes = part.image_bytes() * std::max(spec.depth, 1);
  return part;
}

class OiioDecoder final : public Decoder {
 public:
  OiioDecoder(std::string path, std::string_view format) : path_(std::move(path)), format_(format) {
    open(false);
    // Ink is converted by us, because OpenImageIO would ignore its profile.
    const OIIO::ImageSpec& first = input_->spec();
    if (is_cmyk(first) && is_normalised(storage_of(first))) open(true);
    // The later images of a Photoshop file are the layers of the first.
    for (int image = 0; (image == 0 || format_ != "psd") && input_->seek_subimage(image, 0); ++image)
      add_parts(image);
    const std::string trouble = input_->geterror();
    if (parts.empty()) fail(trouble);
    if (format_ == "tiff" && places_.back().image + 1 == std::ssize(parts)) read_tiff_blocks(path_, parts);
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
  void open(bool raw_ink) {
    has_raw_ink_ = raw_ink;
    input_ = OIIO::ImageInput::create(plugin_name(format_));
    if (!input_) fail(OIIO::geterror());
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    if (raw_ink) hints.attribute("oiio:RawColor", 1);
    OIIO::ImageSpec spec;
    if (!input_->open(path_, spec, hints)) fail(input_->geterror());
  }

  // The slices of a volume are parts, as the pages of a stack are.
  void add_parts(int image) {
    constexpr std::size_t kMostParts = 1 << 17;
    const OIIO::ImageSpec spec = input_->spec();
    Description part = describe(spec, format_, has_raw_ink_);
    part.has_mip_levels = is_among(format_, "tiff dds") && input_->seek_subimage(image, 1);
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
  bool has_raw_ink_ = false;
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
