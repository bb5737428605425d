#include "core/io/codecs/tiff/declared_layout.h"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "core/io/metadata/xml.h"
#include "core/io/metadata/xmp.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

using Json = nlohmann::ordered_json;

bool is_imagej(std::string_view text) { return text.starts_with("ImageJ=") || text.starts_with("SCIFIO="); }
bool is_ome(std::string_view text) { return trim(text).starts_with('<') && trim(text).ends_with("OME>"); }

// tifffile's, which old versions wrote as shape=(8,64,64). Null for any other text.
Json shaped(std::string_view text) {
  constexpr std::size_t kMostBrackets = 4096;  // the JSON library copies and prints by recursion
  std::string json(text);
  if (text.starts_with("shape=(")) json = "{\"shape\":[" + json.substr(7, json.find(')') - 7) + "]}";
  if (!json.starts_with('{') || std::count_if(json.begin(), json.end(), [](char c) {
                                  return c == '[' || c == '{';
                                }) > std::ptrdiff_t{kMostBrackets})
    return {};
  Json parsed = Json::parse(json, nullptr, false);
  if (!parsed.is_object() || !parsed.contains("shape")) return {};
  const Json& shape = parsed["shape"];
  const bool is_sound = shape.is_array() && std::all_of(shape.begin(), shape.end(), [](const Json& side) {
                          return side.is_number_unsigned();
                        });
  return is_sound ? parsed : Json();
}

std::vector<std::uint64_t> dimensions_of(const TiffDetails& page) {
  std::vector<std::uint64_t> sides{1UL * page.size.height, 1UL * page.size.width};
  if (page.samples > 1) sides.insert(page.has_planes ? sides.begin() : sides.end(), page.samples);
  return sides;
}

std::string revise_shaped(const PageChange& page) {
  Json json = shaped(page.before.declared_layout);
  const bool was_truncated = json.erase("truncated") > 0;
  const auto before = dimensions_of(page.before);
  const auto after = dimensions_of(page.after);
  if (before == after) return was_truncated ? json.dump() : page.before.declared_layout;

  auto sides = json["shape"].get<std::vector<std::uint64_t>>();
  if (sides.size() > before.size() && sides.back() == 1 && before.back() != 1) sides.pop_back();
  if (sides.size() < before.size() || !std::equal(before.rbegin(), before.rend(), sides.rbegin())) return {};
  sides.resize(sides.size() - before.size());
  sides.insert(sides.end(), after.begin(), after.end());
  if (sides.size() != json["shape"].size()) json.erase("axes");
  json["shape"] = sides;
  return json.dump();
}

// It counts pages, but does not say how large they are.
std::string revise_imagej(const PageChange& page) {
  if (page.after.sample == page.before.sample) return page.before.declared_layout;
  std::string text;
  for (const std::string_view line : split(trim(page.before.declared_layout), '\n')) {
    // The range that is shown, and the calibration, are in stored values.
    if (!is_among(line.substr(0, line.find('=')), "min max cf c0 c1 c2 c3 c4 vunit"))
      text.append(line).append("\n");
  }
  return text;
}

std::string ome_type(const TiffSampleFormat& sample) {
  using Kind = TiffSampleFormat::Kind;
  if (sample.kind == Kind::real) return sample.bits == 64 ? "double" : sample.bits == 32 ? "float" : "";
  return fmt::format("{}int{}", sample.kind == Kind::unsigned_integer ? "u" : "",
                     std::bit_ceil(std::max<unsigned>(sample.bits, 8)));
}

bool revise_ome_pixels(pugi::xml_node pixels, std::span<const PageChange> pages) {
  const auto page = std::find_if(pages.begin(), pages.end(), [&](const PageChange& change) {
    return change.before.size.width == pixels.attribute("SizeX").as_int() &&
           change.before.size.height == pixels.attribute("SizeY").as_int();
  });
  if (page == pages.end() || page->after.samples != page->before.samples) return false;
  const TiffDetails& after = page->after;
  pixels.attribute("SizeX").set_value(after.size.width);
  pixels.attribute("SizeY").set_value(after.size.height);
  for (const auto& [name, scale] :
       {std::pair{"PhysicalSizeX", after.placement.scale.x}, {"PhysicalSizeY", after.placement.scale.y}}) {
    if (scale != 1) pixels.attribute(name).set_value(pixels.attribute(name).as_double() * scale);
  }
  pixels.attribute("BigEndian").set_value(after.order == std::endian::big);
  if (after.sample == page->before.sample) return true;
  pixels.attribute("Type").set_value(ome_type(after.sample).c_str());
  pixels.remove_attribute("SignificantBits");
  return !ome_type(after.sample).empty();
}

std::string revise_ome(const std::string& text, std::span<const PageChange> pages) {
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
  return document.text();
}

}  // namespace

bool declares_layout(std::string_view description) {
  return is_imagej(description) || is_ome(description) || !shaped(description).is_null();
}

std::uint64_t pages_under_directory(const TiffDetails& page, bool is_alone) {
  constexpr std::string_view kImages = "\nimages=";
  const std::string_view text = page.declared_layout;
  if (const std::size_t at = text.find(kImages); is_imagej(text) && is_alone && at != text.npos) {
    const std::int64_t images =
        to_integer(trim(split(text.substr(at + kImages.size()), '\n')[0])).value_or(1);
    // Some writers count the planes of a page as images.
    return (page.has_planes && images == page.samples) || images < 1 ? 1 : images;
  }
  const Json json = shaped(text);
  if (json.is_null() || !json.contains("truncated") || json["truncated"] != true) return 1;
  double pages = 1.0 / page.size.width / page.size.height / page.samples;
  for (const Json& side : json["shape"]) pages *= side.get<double>();
  return static_cast<std::uint64_t>(std::clamp(std::round(pages), 1.0, 1e18));
}

std::string revised_layout(std::span<const PageChange> pages, std::size_t index) {
  const std::string& text = pages[index].before.declared_layout;
  if (is_imagej(text)) return revise_imagej(pages[index]);
  return is_ome(text) ? revise_ome(text, pages) : revise_shaped(pages[index]);
}

}  // namespace pyrblur::io
