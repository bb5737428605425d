#include "core/io/metadata/ome.h"

#include <algorithm>
#include <utility>

#include "core/io/metadata/xml.h"
#include "core/io/metadata/xmp.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

bool revise_ome_pixels(pugi::xml_node pixels, std::span<const OmePageChange> pages) {
  const auto page = std::find_if(pages.begin(), pages.end(), [&](const OmePageChange& change) {
    return change.size_before.width == pixels.attribute("SizeX").as_int() &&
           change.size_before.height == pixels.attribute("SizeY").as_int();
  });
  if (page == pages.end() || !page->keeps_channel_count) return false;
  pixels.attribute("SizeX").set_value(page->size_after.width);
  pixels.attribute("SizeY").set_value(page->size_after.height);
  for (const auto& [name, scale] :
       {std::pair{"PhysicalSizeX", page->pixel_scale.x}, {"PhysicalSizeY", page->pixel_scale.y}}) {
    if (scale != 1) pixels.attribute(name).set_value(pixels.attribute(name).as_double() * scale);
  }
  pixels.attribute("BigEndian").set_value(page->is_big_endian);
  if (!page->new_sample_type) return true;
  pixels.attribute("Type").set_value(page->new_sample_type->c_str());
  pixels.remove_attribute("SignificantBits");
  return !page->new_sample_type->empty();
}

}  // namespace

std::string revise_ome(const std::string& text, std::span<const OmePageChange> pages) {
  XmlDocument document;
  // OME can hold thumbnails, as XMP can.
  if (!document.parse(revise_xmp(text, {}).value_or(Bytes()))) return {};
  pugi::xml_node root = document.document_element();
  const std::string own_id = root.attribute("UUID").value();
  std::vector<pugi::xml_node> links;
  for (const pugi::xml_node& node : document.all_nodes()) {
    const std::string_view name = local_name(node.name());
    if (name == "BinaryOnly" || (name == "Pixels" && !revise_ome_pixels(node, pages))) return {};
    if (name == "UUID") links.push_back(node);
  }
  // A link names the file that holds a plane. Readers would follow it to the input, or to its sharp
  // neighbours.
  for (const pugi::xml_node& link : links) {
    if (trim(link.child_value()) != (own_id.empty() ? trim(links[0].child_value()) : own_id)) return {};
  }
  for (const pugi::xml_node& link : links) link.parent().remove_child(link);
  root.remove_attribute("UUID");
  return document.serialise();
}

std::vector<std::vector<OmeAxis>> ome_page_axes(const std::string& text) {
  XmlDocument document;
  document.parse(text);
  std::vector<std::vector<OmeAxis>> images;
  for (const pugi::xml_node& node : document.all_nodes()) {
    if (local_name(node.name()) != "Pixels") continue;
    std::vector<OmeAxis>& axes = images.emplace_back();
    for (const char letter : std::string_view(node.attribute("DimensionOrder").as_string("XYCZT"))) {
      const std::string attribute = std::string("Size") + letter;
      if (letter != 'X' && letter != 'Y')
        axes.push_back({letter, node.attribute(attribute.c_str()).as_double(1)});
    }
  }
  return images;
}

}  // namespace pyrblur::io
