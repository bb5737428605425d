#include <OpenImageIO/filesystem.h>

#include <algorithm>
#include <span>

#include "core/io/bytes.h"
#include "core/io/codecs/animation.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/oiio/oiio.h"
#include "core/io/codecs/oiio/staging_file.h"

namespace pyrblur::io {
namespace {

using OIIO::TypeDesc;

// OpenImageIO's writers check few of their writes and none of their closes, so they write through this.
class Proxy final : public OIIO::Filesystem::IOProxy {
 public:
  explicit Proxy(const std::string& path) : IOProxy(path, Write), file(path) {}

  const char* proxytype() const override { return "pyrblur"; }
  std::size_t size() const override { return file.size(); }
  bool seek(int64_t offset) override {
    file.seek(m_pos = offset);
    return true;
  }
  std::size_t write(const void* bytes, std::size_t count) override {
    file.write(bytes, count);
    m_pos += static_cast<int64_t>(count);
    return count;
  }

  QuietFile file;
};

// The source's attributes, but for those that tell of the pixels as they were.
void inherit(const OIIO::ImageSpec& source, bool strip, OIIO::ImageSpec& spec) {
  for (const OIIO::ParamValue& attribute : source.extra_attribs) {
    const std::string& name = attribute.name().string();
    const bool is_coding = is_among(name, "compression dpx:Transfer dpx:Colorimetric dpx:Packing oiio:Gamma");
    const bool is_stale =
        name.starts_with("oiio:") || name.starts_with("ICCProfile") || name.starts_with("thumbnail_") ||
        name.starts_with(kNotePrefix) ||
        is_among(name, "Orientation dpx:ImageDescriptor dpx:UserData chromaticities colorInteropID CICP");
    if (is_coding || (!is_stale && !strip)) spec.extra_attribs.push_back(attribute);
  }
}

// The names of colour spaces change from version to version, and some depend on the user's OpenColorIO
// config. So this uses only what every version takes literally: DPX's own field, and names such as
// "Gamma2.20".
void set_colour(const ColourTag& tag, std::string_view format, bool is_inherited, OIIO::ImageSpec& spec) {
  if (tag.transfer == Transfer::unspecified || (tag.transfer == Transfer::log && is_inherited)) return;
  spec.erase_attribute("dpx:Transfer");
  spec.erase_attribute("oiio:Gamma");
  if (format == "dpx") {
    if (tag.transfer == Transfer::log) spec.attribute("dpx:Transfer", "Printing density");
    if (tag.transfer == Transfer::linear) spec.attribute("dpx:Transfer", "Linear");
    if (tag.transfer == Transfer::rec709) spec.attribute("dpx:Transfer", "ITU-R 709-4");
    if (tag.transfer == Transfer::gamma) spec.attribute("dpx:Transfer", "User defined");
  } else if (tag.transfer == Transfer::gamma ||
             (tag.transfer == Transfer::linear && is_among(format, "png rla targa"))) {
    const double gamma = tag.transfer == Transfer::gamma ? tag.gamma : 1;
    spec.attribute("oiio:ColorSpace", OIIO::Strutil::fmt::format("Gamma{:.2f}", gamma));
    spec.attribute("oiio:Gamma", static_cast<float>(gamma));
  }
}

void set_layers(const Description& part, OIIO::ImageSpec& spec) {
  spec.x = part.data.x;
  spec.y = part.data.y;
  spec.set_roi_full({part.display.x, part.display.x + part.display.width, part.display.y,
                     part.display.y + part.display.height});
  for (const StoredChannel& channel : part.channels)
    spec.channelformats.emplace_back(channel.storage == Storage::u32 ? TypeDesc::UINT32
                                                                     : oiio_type(channel.storage));
  if (!part.name.empty()) spec.attribute("oiio:subimagename", part.name);
  if (!part.compression.empty()) spec.attribute("compression", part.compression);
  if (part.colour.covers_floats && part.colour.transfer != Transfer::linear)
    spec.attribute("colorInteropID", interop_id_of(part.colour));
  if (!part.colour.primaries) return;
  const std::vector<float> points(part.colour.primaries->begin(), part.colour.primaries->end());
  spec.attribute("chromaticities", TypeDesc(TypeDesc::FLOAT, 8), points.data());
}

void set_coding(const EncodeRequest& request, OIIO::ImageSpec& spec) {
  const std::string plugin = plugin_name(request.format);
  if (is_among(plugin, "heif jpeg webp")) {
    const std::string method = request.format == "heif" ? "heic" : request.format;
    spec.attribute("compression",
                   method + ":" + std::to_string(request.quality.value_or(plugin == "jpeg" ? 95 : 90)));
  } else if (!request.compression.empty() &&
             (plugin != "openexr" || spec.get_string_attribute("compression") == request.compression)) {
    const std::optional<int> level = request.compression == "jpeg" ? request.quality : request.level;
    spec.attribute("compression", request.compression + (level ? ":" + std::to_string(*level) : ""));
  }
}

OIIO::ImageSpec make_spec(const Description& part, const EncodeRequest& request) {
  const auto* details = part.details<PackedDetails>();
  const OIIO::ImageSpec inherited = details != nullptr ? unpack_spec(details->bytes) : OIIO::ImageSpec();
  const OIIO::ImageSpec* source =
      details != nullptr && details->format == request.format ? &inherited : nullptr;
  OIIO::ImageSpec spec(part.data.width, part.data.height, part.channel_count(),
                       oiio_type(part.channels[0].storage));
  spec.alpha_channel = -1;
  for (int c = 0; c < spec.nchannels; ++c) {
    spec.channelnames[c] = part.channels[c].name;
    if (part.channels[c].name == "A") spec.alpha_channel = c;
  }
  if (part.keeps_sample_type && source != nullptr) spec.set_format(source->format);
  if (source != nullptr) {
    inherit(*source, request.strip, spec);
  } else {
    give_attributes(part.metadata, spec);
  }
  if (const auto& dots = part.metadata.dots_per_inch; dots && source == nullptr) {
    spec.attribute("XResolution", static_cast<float>((*dots)[0]));
    spec.attribute("YResolution", static_cast<float>((*dots)[1]));
    spec.attribute("ResolutionUnit", "in");
  }

  if (part.bits > 0) spec.attribute("oiio:BitsPerSample", part.bits);
  if (part.alpha_mode == AlphaMode::straight && spec.alpha_channel >= 0)
    spec.attribute("oiio:UnassociatedAlpha", 1);
  set_colour(part.colour, request.format, source != nullptr, spec);
  if (const Bytes& icc = part.colour.icc; !icc.empty())
    spec.attribute("ICCProfile", TypeDesc(TypeDesc::UINT8, static_cast<int>(icc.size())), icc.data());
  if (part.orientation != 1) spec.attribute("Orientation", part.orientation);
  for (const auto& [key, text] : part.notes) spec.attribute(std::string(kNotePrefix) + key, text);
  if (request.format == "openexr") set_layers(part, spec);
  if (request.format == "gif" && request.parts.size() > 1)
    spec.attribute("FramesPerSecond", static_cast<float>(1 / std::max(seconds_of(part), 0.01)));
  set_coding(request, spec);
  return spec;
}

// The writers cut 16-bit samples down to fewer bits. This makes that a rounding to nearest.
void round_to_bits(std::span<std::uint16_t> samples, int bits) {
  const std::uint32_t top = (1U << bits) - 1;
  for (std::uint16_t& sample : samples) {
    const std::uint32_t code = (sample * top + UINT16_MAX / 2) / UINT16_MAX;
    sample = (code * UINT16_MAX + top - 1) / top;
  }
}

class OiioEncoder final : public Encoder {
 public:
  explicit OiioEncoder(EncodeRequest request)
      : request_(std::move(request)),
        output_(OIIO::ImageOutput::create(request_.format == "other" ? "output." + request_.extension
                                                                     : plugin_name(request_.format))) {
    if (!output_) throw Error("none of OpenImageIO's plug-ins writes ." + request_.extension + " files");
    // OpenImageIO 2.4 ignores the proxy for an EXR of several parts.
    if (output_->supports("ioproxy") != 0 && (request_.format != "openexr" || request_.parts.size() == 1)) {
      output_->set_ioproxy(&proxy_.emplace(request_.path));
      name_ = "output." + request_.extension;
    } else {
      name_ = staging_.emplace().path();
    }
  }

  int start(int part) override {
    part_ = &request_.parts[part];
    const OIIO::ImageSpec spec = make_spec(*part_, request_);
    if (part == 0) {
      // EXR needs the headers of all its parts first.
      std::vector<OIIO::ImageSpec> specs;
      specs.reserve(request_.parts.size());
      for (const Description& each : request_.parts) specs.push_back(make_spec(each, request_));
      check(specs.size() == 1 ? output_->open(name_, spec)
                              : output_->open(name_, static_cast<int>(specs.size()), specs.data()));
    } else {
      check(output_->open(name_, spec, OIIO::ImageOutput::AppendSubimage));
    }
    if (output_->spec().nchannels != spec.nchannels)
      throw Error("the output's format cannot hold these channels");
    return std::max(output_->spec().tile_height, 1);
  }

  void write(Range rows, std::byte* pixels) override {
    const TypeDesc type = pixel_type_of(*part_);
    rows = shifted(rows, output_->spec().y);
    if (part_->bits > 0) {
      round_to_bits({reinterpret_cast<std::uint16_t*>(pixels), part_->row_bytes() * rows.size() / 2},
                    part_->bits);
    }
    // IFF is always tiled.
    check(output_->spec().tile_width > 0
              ? output_->write_tiles(0, part_->data.width, rows.first, rows.last, 0, 1, type, pixels)
              : output_->write_scanlines(rows.first, rows.last, 0, type, pixels));
  }

  void finish() override {
    check(output_->close());
    output_.reset();
    if (proxy_) proxy_->file.close();
    if (staging_) staging_->copy_to(request_.path);
  }

 private:
  void check(bool succeeded) const {
    if (proxy_) proxy_->file.check();
    if (staging_) staging_->check();
    if (!succeeded) throw Error("cannot write the output: " + tidy_message(output_->geterror(), name_));
  }

  EncodeRequest request_;
  std::optional<Proxy> proxy_;
  std::optional<StagingFile> staging_;
  std::unique_ptr<OIIO::ImageOutput> output_;
  std::string name_;
  const Description* part_ = nullptr;
};

}  // namespace

std::unique_ptr<Encoder> create_with_oiio(EncodeRequest request) {
  return std::make_unique<OiioEncoder>(std::move(request));
}

}  // namespace pyrblur::io
