#include "core/io/codecs/exr/exr_attributes.h"

#include <ImfIntAttribute.h>
#include <ImfOpaqueAttribute.h>
#include <ImfPartType.h>
#include <ImfPreviewImageAttribute.h>
#include <ImfStandardAttributes.h>
#include <ImfStringVectorAttribute.h>

#include "core/io/bytes.h"
#include "core/io/codecs/exr/exr_header.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/notes.h"

namespace pyrblur::io {
namespace {

// OpenEXR's names, and OpenImageIO's.
constexpr std::pair<std::string_view, std::string_view> kSynonyms[] = {
    {"owner", "Copyright"},
    {"comments", "ImageDescription"},
    {"capDate", "DateTime"},
    {"expTime", "ExposureTime"},
    {"aperture", "FNumber"},
    {"timeCode", "smpte:TimeCode"},
    {"worldToCamera", "worldtocamera"},
    {"framesPerSecond", "FramesPerSecond"}};

// Needed to find the pixels or to place them, so that --strip keeps them.
constexpr std::string_view kStructural =
    "channels chunkCount compression dataWindow displayWindow lineOrder multiView name pixelAspectRatio "
    "screenWindowCenter screenWindowWidth tiles type version view dwaCompressionLevel envmap";

// These describe the pixels as they were, or are written anew.
bool is_stale(std::string_view name) {
  return name.starts_with(kNotePrefix) ||
         is_among(name,
                  "preview chunkCount chromaticities colorInteropID oiio:ColorSpace oiio:SHA-1 "
                  "oiio:ConstantColor oiio:AverageColor");
}

std::string renamed(std::string_view name, bool to_exr) {
  for (const auto& [exr, common] : kSynonyms) {
    if (name == (to_exr ? common : exr)) return std::string(to_exr ? exr : common);
  }
  return std::string(name);
}

template <class T>
const T* value_as(const Imf::Attribute& attribute) {
  const auto* typed = dynamic_cast<const Imf::TypedAttribute<T>*>(&attribute);
  return typed != nullptr ? &typed->value() : nullptr;
}

std::optional<AttributeValue> numbers_of(const Imf::Attribute& attribute) {
  if (const auto* number = value_as<int>(attribute)) return std::vector{*number};
  if (const auto* number = value_as<float>(attribute)) return std::vector{*number};
  if (const auto* v = value_as<Imath::V2f>(attribute)) return std::vector{v->x, v->y};
  if (const auto* v = value_as<Imath::V3f>(attribute)) return std::vector{v->x, v->y, v->z};
  if (const auto* m = value_as<Imath::M44f>(attribute)) return std::vector(m->getValue(), m->getValue() + 16);
  if (const auto* r = value_as<Imf::Rational>(attribute)) return std::vector{r->n, static_cast<int>(r->d)};
  if (const auto* t = value_as<Imf::TimeCode>(attribute)) {
    return std::vector{static_cast<int>(t->timeAndFlags()), static_cast<int>(t->userData())};
  }
  return {};
}

bool holds_picture(const Imf::Attribute& attribute) {
  if (const auto* text = value_as<std::string>(attribute)) return io::holds_picture(*text);
  if (const auto* texts = value_as<Imf::StringVector>(attribute)) return io::holds_picture(join(*texts, ","));
  if (const auto* opaque = dynamic_cast<const Imf::OpaqueAttribute*>(&attribute))
    return io::holds_picture({&opaque->data()[0], static_cast<std::size_t>(opaque->dataSize())});
  return value_as<Imf::PreviewImage>(attribute) != nullptr;
}

struct Inserter {
  Imf::Header& header;
  const std::string& name;

  void operator()(const std::string& text) const { header.insert(name, Imf::StringAttribute(text)); }
  void operator()(const std::vector<int>& v) const {
    if (v.size() == 1) header.insert(name, Imf::IntAttribute(v[0]));
    if (v.size() == 2 && name == "framesPerSecond")
      Imf::addFramesPerSecond(header, Imf::Rational(v[0], v[1]));
    if (v.size() == 2 && name == "timeCode")
      Imf::addTimeCode(header, Imf::TimeCode(v[0], v[1], Imf::TimeCode::TV60_PACKING));
  }
  void operator()(const std::vector<float>& v) const {
    if (v.size() == 1) header.insert(name, Imf::FloatAttribute(v[0]));
    if (v.size() == 2) header.insert(name, Imf::V2fAttribute({v[0], v[1]}));
    if (v.size() == 3) header.insert(name, Imf::V3fAttribute({v[0], v[1], v[2]}));
    if (v.size() != 16) return;
    Imath::M44f matrix;
    std::copy(v.begin(), v.end(), matrix.getValue());
    header.insert(name, Imf::M44fAttribute(matrix));
  }
};

void insert_foreign(const Metadata& metadata, Imf::Header& header) {
  for (const auto& [common_name, value] : metadata.attributes) {
    const std::string name = renamed(common_name, true);
    const bool is_free = header.find(name) == header.end() && !is_among(name, kStructural) && !is_stale(name);
    if (is_free && !name.empty() && name.size() <= Imf::Name::MAX_LENGTH)
      std::visit(Inserter{header, name}, value);
  }
  if (metadata.dots_per_inch) {
    Imf::addXDensity(header, static_cast<float>((*metadata.dots_per_inch)[0]));
  }
}

}  // namespace

void read_exr_attributes(const Imf::Header& header, Description& part) {
  for (auto entry = header.begin(); entry != header.end(); ++entry) {
    const std::string name = renamed(entry.name(), false);
    if (is_among(name, kStructural) || name.starts_with("oiio:") || is_among(name, "xDensity colorInteropID"))
      continue;
    if (const auto* text = value_as<std::string>(entry.attribute())) {
      add_text(part, name, *text);
    } else if (auto numbers = numbers_of(entry.attribute())) {
      part.metadata.attributes[name] = std::move(*numbers);
    } else if (!is_stale(name)) {
      part.metadata.native_only.push_back(name);
    }
  }
  if (header.pixelAspectRatio() != 1) part.metadata.native_only.emplace_back("pixelAspectRatio");
  if (const auto* orientation = header.findTypedAttribute<Imf::IntAttribute>("Orientation")) {
    part.orientation = orientation->value();
  }
  if (Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_LATLONG) part.sphere = Sphere::latlong;
  if (Imf::hasEnvmap(header) && Imf::envmap(header) == Imf::ENVMAP_CUBE) part.sphere = Sphere::cube;
  if (Imf::hasXDensity(header)) {
    part.metadata.dots_per_inch =
        plausible_resolution(Imf::xDensity(header), Imf::xDensity(header) * header.pixelAspectRatio());
  }
  if (Imf::hasChromaticities(header)) {
    const auto& [red, green, blue, white] = Imf::chromaticities(header);
    part.colour.primaries = {red.x, red.y, green.x, green.y, blue.x, blue.y, white.x, white.y};
  }
  if (const auto* id = header.findTypedAttribute<Imf::StringAttribute>("colorInteropID")) {
    const std::optional<Primaries> stated = part.colour.primaries;
    part.colour = tag_from_interop_id(id->value()).value_or(part.colour);
    // An ACES container's chromaticities come first, and a program that knows no names may have changed them.
    if (stated) part.colour.primaries = stated;
  }
}

Imf::Header inherit_exr_attributes(const Imf::Header& source, bool strip) {
  // Copied one by one, because OpenEXR 3.1 leaks those that are erased.
  Imf::Header header;
  const bool is_in_lines = source.hasType() && !Imf::isTiled(source.type());
  for (auto entry = source.begin(); entry != source.end(); ++entry) {
    const std::string_view name = entry.name();
    if (is_stale(name) || holds_picture(entry.attribute()) || (strip && !is_among(name, kStructural)) ||
        (name == "tiles" && is_in_lines))
      continue;
    header.insert(entry.name(), entry.attribute());
  }
  return header;
}

void write_exr_attributes(const Description& part, bool is_inherited, Imf::Header& header) {
  if (!is_inherited) insert_foreign(part.metadata, header);

  for (const auto& [key, text] : part.notes)
    header.insert(std::string(kNotePrefix) + key, Imf::StringAttribute(text));
  if (part.orientation != 1) header.insert("Orientation", Imf::IntAttribute(part.orientation));
  // A linear picture's chromaticities say it all, so it gets a name only if its input had one.
  const bool needs_id = part.colour.covers_floats && part.colour.transfer != Transfer::linear;
  const auto* source = part.details<ExrDetails>();
  const auto* before =
      source != nullptr ? source->header.findTypedAttribute<Imf::StringAttribute>("colorInteropID") : nullptr;
  const bool is_untouched = part.colour.transfer == Transfer::unspecified;
  const std::string id = before != nullptr && is_untouched ? before->value()
                         : before != nullptr || needs_id   ? interop_id_of(part.colour)
                                                           : "";
  if (!id.empty()) header.insert("colorInteropID", Imf::StringAttribute(id));
  const bool is_aces = part.colour.primaries && resemble(*part.colour.primaries, kAces2065Primaries);
  if (auto* flag = header.findTypedAttribute<Imf::IntAttribute>("acesImageContainerFlag");
      flag != nullptr && !is_aces)
    flag->value() = 0;
  if (const auto& primaries = part.colour.primaries) {
    const auto point = [&](int i) {
      return Imath::V2f(Imath::V2d((*primaries)[2 * i], (*primaries)[2 * i + 1]));
    };
    Imf::addChromaticities(header, {point(0), point(1), point(2), point(3)});
  }
}

}  // namespace pyrblur::io
