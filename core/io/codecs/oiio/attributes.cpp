#include <OpenImageIO/tiffutils.h>

#include <cmath>

#include "core/io/bytes.h"
#include "core/io/codecs/oiio/oiio.h"
#include "core/io/metadata/embedded_pictures.h"

namespace pyrblur::io {
namespace {

bool is_portable(const std::string& name) {
  const std::size_t colon = name.find(':');
  if (colon != name.npos) {
    return !is_among(
        name.substr(0, colon),
        "oiio tiff jpeg jpeg2000 dpx cineon bmp gif heif targa rla raw psd dds ffmpeg hdr openvdb "
        "ICCProfile stEvt stRef pyrblur png openexr webp pnm");
  }
  return !is_among(
      name,
      "compression planarconfig Orientation XResolution YResolution ResolutionUnit PixelAspectRatio "
      "ICCProfile textureformat wrapmodes fovcot chromaticities colorInteropID CICP");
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
      // OpenImageIO asserts that a text is not empty, and cameras write empty ones.
      if (!text->empty() && text->front() != '\0') spec.attribute(name, *text);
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

void blocks_to_attributes(Metadata& metadata) {
  OIIO::ImageSpec spec;
  if (!metadata.xmp.empty()) OIIO::decode_xmp(metadata.xmp, spec);
  if (!metadata.iptc.empty())
    OIIO::decode_iptc_iim(metadata.iptc.data(), static_cast<int>(metadata.iptc.size()), spec);
  if (metadata.exif.size() >= sizeof(TIFFHeader)) OIIO::decode_exif(OIIO::string_view(metadata.exif), spec);
  take_attributes(spec, metadata);
}

void attributes_to_blocks(Metadata& metadata) {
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

Bytes pack_spec(const OIIO::ImageSpec& spec) {
  std::vector<std::string> names;
  std::vector<OIIO::TypeDesc> types;
  std::vector<Bytes> values;
  for (const OIIO::ParamValue& attribute : spec.extra_attribs) {
    const OIIO::TypeDesc type = attribute.type();
    if (attribute.name().empty() || type.basetype == OIIO::TypeDesc::PTR) continue;
    const bool is_text = type.basetype == OIIO::TypeDesc::STRING;
    Bytes value =
        is_text ? attribute.get_string() : Bytes(static_cast<const char*>(attribute.data()), type.size());
    if (value.empty() || holds_picture(value)) continue;
    names.push_back(attribute.name().string());
    types.push_back(is_text ? OIIO::TypeString : type);
    values.push_back(std::move(value));
  }
  return packed(spec.format, names, types, values);
}

OIIO::ImageSpec unpack_spec(const Bytes& bytes) {
  OIIO::ImageSpec spec;
  std::vector<std::string> names;
  std::vector<OIIO::TypeDesc> types;
  std::vector<Bytes> values;
  unpack(bytes, spec.format, names, types, values);
  for (std::size_t at = 0; at < names.size(); ++at) {
    if (types[at] == OIIO::TypeString)
      spec.attribute(names[at], values[at]);
    else
      spec.attribute(names[at], types[at], values[at].data());
  }
  return spec;
}

}  // namespace pyrblur::io
