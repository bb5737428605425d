#include "core/io/metadata/xmp.h"

#include <algorithm>
#include <utility>

#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/xml.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

// Bare pixels and compressed data have no signature, and only their name gives them away.
bool is_picture(std::string_view name, std::string_view value) {
  // A phone's sound recording is an MP4 file, as its videos are.
  if (name == "GAudio:Data") return false;
  if (holds_picture(value)) return true;
  const std::string lower = lower_case(name);
  const auto words = split("image img picture photo: thumb preview original depth bindata", ' ');
  return is_encoded_data(value) &&
         std::any_of(words.begin(), words.end(), [&](auto word) { return lower.find(word) != lower.npos; });
}

// Comments and CDATA can cut an element's text into pieces.
std::string text_of(const pugi::xml_node& node) {
  std::string text = node.value();
  for (const pugi::xml_node& child : node.children()) {
    if (child.type() == pugi::node_pcdata || child.type() == pugi::node_cdata) text += child.value();
  }
  return text;
}

// XMP writes a property as an attribute or as an element, at any depth. True if any was removed.
template <class Predicate>
bool remove_properties(XmlDocument& document, const Predicate& is_unwanted) {
  bool has_changed = false;
  const std::vector<pugi::xml_node> nodes = document.all_nodes();
  for (auto place = nodes.rbegin(); place != nodes.rend(); ++place) {
    pugi::xml_node node = *place;
    for (pugi::xml_attribute next = node.first_attribute(); next;) {
      const pugi::xml_attribute attribute = std::exchange(next, next.next_attribute());
      if (is_unwanted(attribute.name(), attribute.value())) has_changed |= node.remove_attribute(attribute);
    }
    const bool is_text = node.type() == pugi::node_pcdata || node.type() == pugi::node_cdata;
    if (!is_text && is_unwanted(node.name(), text_of(node))) has_changed |= node.parent().remove_child(node);
  }
  return has_changed;
}

// Gain maps, and the directories by which phones announce what follows a picture. No output has those.
std::vector<std::string> prefixes_of_attachments(const XmlDocument& document) {
  std::vector<std::string> prefixes;
  for (const pugi::xml_node& node : document.all_nodes()) {
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      if (std::string_view(attribute.name()).starts_with("xmlns:") &&
          is_among(
              attribute.value(),
              "http://ns.adobe.com/hdr-gain-map/1.0/ http://ns.apple.com/HDRGainMap/1.0/ "
              "http://ns.google.com/photos/1.0/container/ http://ns.google.com/photos/1.0/container/item/"))
        prefixes.emplace_back(local_name(attribute.name()));
    }
  }
  return prefixes;
}

bool is_stale(std::string_view name, XmpChanges changes) {
  if (changes.is_converted && is_among(name, "photoshop:ICCProfile exif:ColorSpace")) return true;
  if (local_name(name) == "Thumbnails") return true;
  if (changes.is_upright && name == "tiff:Orientation") return true;
  return (changes.is_resized || changes.is_upright) &&
         is_among(name,
                  "tiff:ImageWidth tiff:ImageLength exif:PixelXDimension exif:PixelYDimension "
                  "tiff:XResolution tiff:YResolution");
}

}  // namespace

std::optional<Bytes> revise_xmp(const Bytes& xmp, XmpChanges changes) {
  XmlDocument document;
  if (!document.parse(xmp)) {
    const bool is_safe = !holds_picture(replace_all(xmp, "&#xA;", "")) && !changes.is_upright &&
                         xmp.find("hdr-gain-map") == xmp.npos;
    return is_safe ? std::optional(xmp) : std::nullopt;
  }
  const std::vector<std::string> gone = prefixes_of_attachments(document);
  const bool has_changed = remove_properties(document, [&](std::string_view name, std::string_view value) {
    const std::string_view prefix =
        name.starts_with("xmlns:") ? local_name(name) : name.substr(0, name.find(':'));
    return is_stale(name, changes) || is_picture(name, value) ||
           std::count(gone.begin(), gone.end(), prefix) > 0;
  });
  // What lies outside the root element is not in the document.
  return has_changed || holds_picture(xmp) ? document.serialise() : xmp;
}

// A property is an attribute, an element with text, or an element with a list in it.
std::vector<std::string> xmp_values(const Bytes& xmp, std::string_view name) {
  XmlDocument document;
  if (!document.parse(xmp)) return {};
  for (const pugi::xml_node& node : document.all_nodes()) {
    for (const pugi::xml_attribute& attribute : node.attributes()) {
      if (local_name(attribute.name()) == name) return {attribute.value()};
    }
    if (local_name(node.name()) != name) continue;
    std::vector<std::string> values;
    node.find_node([&](const pugi::xml_node& inner) {
      if (inner.type() == pugi::node_pcdata && !trim(inner.value()).empty())
        values.emplace_back(trim(inner.value()));
      return false;
    });
    return values;
  }
  return {};
}

}  // namespace pyrblur::io
