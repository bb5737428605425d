#include <algorithm>

#include "core/io/bytes.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/oiio/oiio.h"

namespace pyrblur::io {
namespace {

using OIIO::TypeDesc;

Storage storage_of(const TypeDesc& type) {
  if (type == TypeDesc::UINT8) return Storage::u8;
  if (type == TypeDesc::UINT16) return Storage::u16;
  return type == TypeDesc::HALF ? Storage::f16 : Storage::f32;
}

// An EXR is read as it is stored: with its windows, and its channels' names and types.
void describe_layers(const OIIO::ImageSpec& spec, Description& part) {
  if (spec.deep)
    throw Error("deep images cannot be blurred; flatten this one first, as with `oiiotool --flatten`");
  part.data = {spec.x, spec.y, spec.width, spec.height};
  part.display = {spec.full_x, spec.full_y, spec.full_width, spec.full_height};
  part.channels.clear();
  for (int c = 0; c < spec.nchannels; ++c)
    part.channels.push_back({spec.channelnames[c], spec.channelformat(c) == TypeDesc::UINT32
                                                       ? Storage::u32
                                                       : storage_of(spec.channelformat(c))});
  part.alpha_mode = AlphaMode::premultiplied;
  part.view = spec.get_string_attribute("view");
  const std::string compression(spec.get_string_attribute("compression"));
  part.compression = compression.substr(0, compression.find(':'));
  part.colour =
      tag_from_interop_id(std::string(spec.get_string_attribute("colorInteropID"))).value_or(ColourTag());
  if (const OIIO::ParamValue* points = spec.find_attribute("chromaticities", TypeDesc(TypeDesc::FLOAT, 8)))
    std::copy_n(static_cast<const float*>(points->data()), 8, part.colour.primaries.emplace().begin());
}

// OpenImageIO's names and alpha indices are not to be trusted: some are missing, some out of range.
std::vector<StoredChannel> channels_of(const OIIO::ImageSpec& spec, std::string_view format) {
  const int count = spec.nchannels;
  const bool has_no_alpha = format == "openvdb" || (format == "dds" && count == 2 && spec.alpha_channel < 0);
  const int colours = count < 3 || spec.alpha_channel == 1 ? 1 : 3;
  int alpha = spec.alpha_channel >= colours && spec.alpha_channel < count ? spec.alpha_channel : -1;
  if (alpha < 0 && count == colours + 1 && spec.z_channel != colours) alpha = colours;

  std::vector<StoredChannel> channels = plain_channels(colours, storage_of(spec.format));
  for (int c = colours; c < count; ++c) {
    const std::string name = c == spec.z_channel ? "Z" : "channel" + std::to_string(c);
    channels.push_back({c == alpha && !has_no_alpha ? "A" : name, storage_of(spec.format)});
  }
  return channels;
}

ColourTag colour_of(const OIIO::ImageSpec& spec, std::string_view format) {
  ColourTag tag;
  if (const OIIO::ParamValue* icc = spec.find_attribute("ICCProfile")) {
    tag.icc.assign(static_cast<const char*>(icc->data()), icc->type().size());
  }
  // Only these formats store a curve; for the others OpenImageIO guesses.
  if (!is_among(format, "dpx cineon targa rla png")) return tag;
  // OpenImageIO 3 passes on the code points of a PNG.
  if (const OIIO::ParamValue* codes = spec.find_attribute("CICP", TypeDesc(TypeDesc::INT, 4))) {
    if (const auto named = tag_from(Cicp{codes->get_int_indexed(0), codes->get_int_indexed(1)}))
      return *named;
  }
  // The names of colour spaces change from version to version, so the file's own fields decide. Only a gamma
  // of 1 has no field. Its name is "linear" in version 2.4, and begins with "lin_" for more formats in each
  // later one.
  const std::string space = lower_case(std::string(spec.get_string_attribute("oiio:ColorSpace")));
  const std::string transfer(spec.get_string_attribute("dpx:Transfer"));
  const float gamma = spec.get_float_attribute("oiio:Gamma");
  if (format == "cineon" || transfer == "Printing density" || transfer == "Logarithmic" ||
      transfer.starts_with("ADX")) {
    tag.transfer = Transfer::log;
  } else if (transfer == "Linear" || space == "linear" || space.starts_with("lin_")) {
    tag.transfer = Transfer::linear;
  } else if (transfer == "ITU-R 709-4") {
    tag.transfer = Transfer::rec709;
  } else if (gamma >= 0.1F && gamma <= 10) {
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
  const auto details = std::make_shared<PackedDetails>();
  details->format = format;
  details->bytes = pack_spec(spec);
  Description part{.name = spec.get_string_attribute("oiio:subimagename"), .native = details};
  part.set_size(spec.width, spec.height);
  part.channels = channels_of(spec, format);
  const bool says_alpha =
      is_among(format, "tiff webp") && spec.get_int_attribute("oiio:UnassociatedAlpha") == 0;
  if (says_alpha || is_among(format, "iff rla softimage")) part.alpha_mode = AlphaMode::premultiplied_encoded;
  const int bits = spec.get_int_attribute("oiio:BitsPerSample");
  if (spec.format == TypeDesc::UINT16 && bits > 8 && bits < 16) part.bits = bits;

  part.is_lossy = is_among(format, "heif avif jpeg");
  // libheif turns the picture itself, but leaves the tag.
  if (plugin_name(format) != "heif") part.orientation = spec.get_int_attribute("Orientation", 1);
  if (const float rate = spec.get_float_attribute("FramesPerSecond"); rate > 0.001F) {
    part.frame_seconds = 1.0 / rate;
  }
  part.colour = colour_of(spec, format);
  if (format == "openexr") describe_layers(spec, part);
  take_attributes(spec, part.metadata);
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    const std::string& name = attribute.name().string();
    if (name.starts_with(kNotePrefix)) part.notes[name.substr(kNotePrefix.size())] = attribute.get_string();
  }
  part.metadata.dots_per_inch = resolution_of(spec);
  part.block_rows = std::max(spec.depth > 1 ? spec.height : spec.tile_height, 1);
  if (!is_among(format, "dpx cineon hdr sgi"))
    part.decoder_bytes = part.image_bytes() * std::max(spec.depth, 1);
  return part;
}

// The least that the pixels of a film scan take. 4:2:2 stores one sample fewer than it shows.
std::uint64_t film_bytes(const OIIO::ImageSpec& spec) {
  const std::string packing(spec.get_string_attribute("dpx:Packing"));
  const std::string descriptor(spec.get_string_attribute("dpx:ImageDescriptor"));
  const int channels =
      spec.nchannels - (descriptor.starts_with("CbYCrY") || descriptor == "CbYACrYA" ? 1 : 0);
  const std::uint64_t samples = spec.image_pixels() * channels;
  const int bits = spec.get_int_attribute("oiio:BitsPerSample", static_cast<int>(8 * spec.format.size()));
  if (bits != 10 && bits != 12) return samples * bits / 8;
  if (packing == "Packed")
    return (std::uint64_t{1} * spec.width * channels * bits + 31) / 32 * 4 * spec.height;
  return bits == 10 ? samples / 3 * 4 : samples * 2;
}

// For the readers that do not look at what their reads return.
void check_length(const std::string& path, std::string_view format, const OIIO::ImageSpec& spec) {
  constexpr std::uint64_t kZfileHeader = 136;
  File file(path, File::Mode::read);
  const std::string head = file.read_up_to(8);
  std::uint64_t least = 0;
  if (format == "zfile" && !head.starts_with("\x1f\x8b")) least = kZfileHeader + spec.image_bytes();
  if (is_among(format, "dpx cineon")) {
    const bool is_big_endian = head.starts_with("SDPX") || head.starts_with('\x80');
    least =
        load_number(head, 4, 4, is_big_endian ? std::endian::big : std::endian::little) + film_bytes(spec);
  }
  if (file.size() < least) throw_truncated();
}

// OpenImageIO 2.4 gives black for the channels of a packet whose coding is 0. The packets follow the header.
void check_softimage_coding(const std::string& path) {
  constexpr std::uint64_t kHeaderBytes = 104;
  File file(path, File::Mode::read);
  file.seek(kHeaderBytes);
  struct {
    char is_chained, bits, coding, channels;
  } packet{1};
  while (packet.is_chained != 0) {
    file.read(&packet, sizeof packet);
    if (packet.coding == 0) throw Error("uncompressed Softimage files are not supported");
  }
}

class OiioDecoder final : public Decoder {
 public:
  explicit OiioDecoder(const DecodeRequest& request)
      : path_(request.path),
        input_(OIIO::ImageInput::create(request.format == "other" ? path_ : plugin_name(request.format))) {
    if (!input_)
      throw Error(request.format == "other" ? "not an image that any of OpenImageIO's plug-ins reads"
                                            : OIIO::geterror());
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    OIIO::ImageSpec first;
    if (!input_->open(path_, first, hints)) check(false);
    check_length(path_, request.format, first);
    if (request.format == "softimage") check_softimage_coding(path_);
    // The later images of a Photoshop file are the layers of the first.
    for (int index = 0; (index == 0 || request.format != "psd") && input_->seek_subimage(index, 0); ++index)
      add_subimage(index, request.format);
    if (parts.empty()) check(false);
    input_->geterror();
    // WebP's reader does not recover from having looked for a frame past the last.
    if (request.format == "webp") check(input_->close() && input_->open(path_, first, hints));
  }

  void start(int part) override { part_ = part; }

  void read(Range rows, std::byte* pixels) override {
    const auto [index, slice] = places_[part_];
    const Description& part = parts[part_];
    const OIIO::ImageSpec spec = input_->spec_dimensions(index);
    const TypeDesc type = pixel_type_of(part);
    const int top = spec.y + rows.first;
    const int bottom = spec.y + rows.last;
    if (spec.depth > 1) {
      volume_.resize(part.image_bytes() * spec.depth);
      if (std::exchange(held_volume_, index) != index)
        check(input_->read_image(index, 0, 0, spec.nchannels, type, volume_.data()));
      std::copy_n(&volume_[part.image_bytes() * slice], part.image_bytes(), pixels);
    } else if (spec.tile_width > 0) {
      check(input_->read_tiles(index, 0, spec.x, spec.x + spec.width, top, bottom, spec.z, spec.z + 1, 0,
                               spec.nchannels, type, pixels));
    } else {
      check(input_->read_scanlines(index, 0, top, bottom, spec.z, 0, spec.nchannels, type, pixels));
    }
  }

 private:
  // The slices of a volume are parts, as the pages of a stack are.
  void add_subimage(int index, const std::string& format) {
    constexpr int kMostChannels = 1024;
    const OIIO::ImageSpec spec = input_->spec();
    if (spec.nchannels < 1 || spec.nchannels > kMostChannels || spec.depth < 1 ||
        parts.size() + spec.depth > kMostParts)
      throw Error("the file is corrupt: its number of channels or slices is absurd");
    Description part = describe(spec, format);
    part.has_mip_levels = is_among(format, "dds openexr tiff") && input_->seek_subimage(index, 1);
    for (int slice = 0; slice < spec.depth; ++slice) {
      add_part(part);
      places_.emplace_back(index, slice);
    }
  }

  // Some readers succeed, and leave the cause only among their errors.
  void check(bool succeeded) const {
    if (succeeded && !input_->has_error()) return;
    const std::string cause = tidy_message(input_->geterror(), path_);
    throw Error("the file is truncated, corrupt or of an unsupported kind" +
                (cause.empty() ? "" : ": " + cause));
  }

  std::string path_;
  std::unique_ptr<OIIO::ImageInput> input_;
  std::vector<std::pair<int, int>> places_;  // subimage and slice
  int part_ = 0;
  std::vector<std::byte> volume_;
  int held_volume_ = -1;
};

}  // namespace

std::unique_ptr<Decoder> open_with_oiio(const DecodeRequest& request) {
  return std::make_unique<OiioDecoder>(request);
}

}  // namespace pyrblur::io
