#include <OpenImageIO/tiffutils.h>

#include <cmath>

#include "core/io/codecs/bytes.h"
#include "core/io/codecs/oiio/proofread.h"
#include "core/io/codecs/oiio/remote_input.h"

namespace pyrblur::io {
namespace {

bool is_portable(const std::string& name) {
  const std::size_t colon = name.find(':');
  if (colon != name.npos) {
    return !is_among(
        name.substr(0, colon),
        "oiio tiff jpeg jpeg2000 dpx cineon bmp gif heif targa rla raw psd dds ffmpeg hdr openvdb "
        "ICCProfile stEvt stRef");
  }
  return !is_among(
      name,
      "compression planarconfig Orientation XResolution YResolution ResolutionUnit PixelAspectRatio "
      "ICCProfile textureformat wrapmodes fovcot");
}

std::optional<AttributeValue> value_of(const OIIO::ParamValue& attribute) {
  constexpr std::size_t kMostNumbers = 16;
  const OIIO::TypeDesc type = attribute.type();
  if (type == OIIO::TypeString) return attribute.get_string();
  const std::size_t count = type.basevalues();
  if (type.basetype == OIIO::TypeDesc::STRING || count > kMostNumbers) return {};
  if (type.is_floating_point()) {
    std::vector<float> numbers(count);
    for (std::size_t i = 0; i < count; ++i) numbers[i] = attribute.get_float_indexed(static_cast<int>(i));
    return numbers;
  }
  std::vector<int> numbers(count);
  for (std::size_t i = 0; i < count; ++i) numbers[i] = attribute.get_int_indexed(static_cast<int>(i));
  return numbers;
}

OIIO::TypeDesc type_of(const std::string& name, OIIO::TypeDesc::BASETYPE base, std::size_t count) {
  const bool is_pair = base == OIIO::TypeDesc::INT && count == 2;
  if (is_pair && name == "smpte:TimeCode") return OIIO::TypeTimeCode;
  if (is_pair && name == "FramesPerSecond") return OIIO::TypeRational;
  if (base == OIIO::TypeDesc::FLOAT && count == 16) return OIIO::TypeMatrix;
  return {base, count == 1 ? 0 : static_cast<int>(count)};
}

class Module final : public GeneralModule {
 public:
  explicit Module(int threads) { OIIO::attribute("threads", threads); }

  std::unique_ptr<Decoder> open(const std::string& path, std::string_view format) const override {
    return open_with_oiio(nursery_, path, format);
  }

  std::unique_ptr<Encoder> create(EncodeRequest request) const override {
    std::unique_ptr<Encoder> encoder = create_with_oiio(request);
    // These go wrong on some sizes, mostly tiny ones.
    const bool is_unreliable = is_among(request.format, "iff jpeg2000");
    return is_unreliable ? proofread(std::move(encoder), request, *this) : std::move(encoder);
  }

  std::string identify(const std::string& path) const override {
    for (const char* format : {"raw", "rla", "targa"}) {
      try {
        open_with_oiio(nursery_, path, format);
        return format;
      } catch (const Error&) {
        continue;
      }
    }
    return {};
  }

  void blocks_to_attributes(Metadata& metadata) const override {
    OIIO::ImageSpec spec;
    if (!metadata.xmp.empty()) OIIO::decode_xmp(metadata.xmp, spec);
    if (!metadata.iptc.empty())
      OIIO::decode_iptc_iim(metadata.iptc.data(), static_cast<int>(metadata.iptc.size()), spec);
    if (metadata.exif.size() >= sizeof(TIFFHeader)) OIIO::decode_exif(OIIO::string_view(metadata.exif), spec);
    take_attributes(spec, metadata);
  }

  void attributes_to_blocks(Metadata& metadata) const override {
    OIIO::ImageSpec spec;
    give_attributes(metadata, spec);
    // OpenImageIO 2.4 turns an exact 1/N, such as an exposure time, into 1/0.
    for (const auto& [name, value] : metadata.attributes) {
      const auto* real = std::get_if<std::vector<float>>(&value);
      if (real != nullptr && real->size() == 1 && real->front() > 0 && real->front() < 1) {
        spec.attribute(name, std::nextafter(real->front(), 1.0F));
      }
    }
    std::vector<char> bytes;
    OIIO::encode_exif(spec, bytes, OIIO::endian::native);
    metadata.exif.assign(bytes.begin(), bytes.end());
    OIIO::encode_iptc_iim(spec, bytes);
    if (metadata.iptc.empty()) metadata.iptc.assign(bytes.begin(), bytes.end());
    if (metadata.xmp.empty()) metadata.xmp = OIIO::encode_xmp(spec, true);
  }

 private:
  Nursery nursery_{RemoteInput::serve};
};

}  // namespace

void take_attributes(const OIIO::ImageSpec& spec, Metadata& metadata) {
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    if (!is_portable(attribute.name().string())) continue;
    if (auto value = value_of(attribute))
      metadata.attributes.emplace(attribute.name().string(), std::move(*value));
  }
}

void give_attributes(const Metadata& metadata, OIIO::ImageSpec& spec) {
  for (const auto& [name, value] : metadata.attributes) {
    if (!is_portable(name) && name != "Orientation") continue;
    if (const auto* text = std::get_if<std::string>(&value)) {
      spec.attribute(name, *text);
    } else if (const auto* whole = std::get_if<std::vector<int>>(&value)) {
      spec.attribute(name, type_of(name, OIIO::TypeDesc::INT, whole->size()), whole->data());
    } else if (const auto* real = std::get_if<std::vector<float>>(&value)) {
      spec.attribute(name, type_of(name, OIIO::TypeDesc::FLOAT, real->size()), real->data());
    }
  }
}

std::string tidy_message(std::string message, const std::string& path) {
  message.erase(std::min(message.find('\n'), message.size()));
  for (const std::string& name : {'"' + path + '"', path}) {
    if (const std::size_t at = message.find(name); at != message.npos) message.replace(at, name.size(), "it");
  }
  return message;
}

extern "C" [[gnu::visibility("default")]] const CodecModule* pyrblur_codec_module(int threads) {
  static const Module module(threads);
  return &module;
}

}  // namespace pyrblur::io
