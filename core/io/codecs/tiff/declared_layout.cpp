#include "core/io/codecs/tiff/declared_layout.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/io/metadata/ome.h"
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

OmePageChange ome_change(const PageChange& page) {
  const auto& [before, after] = page;
  return {before.size,
          after.size,
          after.placement.scale,
          after.samples == before.samples,
          after.order == std::endian::big,
          after.sample == before.sample ? std::nullopt : std::optional(ome_type(after.sample))};
}

std::optional<double> imagej_number(std::string_view text, std::string_view key) {
  const std::size_t at = text.find(fmt::format("\n{}=", key));
  return at == text.npos ? std::nullopt : to_real(trim(split(text.substr(at + key.size() + 2), '\n')[0]));
}

// Pages that make one picture of several dimensions.
struct Series {
  double pages = 1;
  double depth = 1;
  double depth_stride = 1;  // in pages

  // From the axis that changes fastest.
  void add_axis(double length, bool is_depth) {
    if (is_depth) depth_stride = pages;
    if (is_depth) depth = std::max(length, 1.0);
    pages *= std::max(length, 1.0);
  }
};

Series imagej_series(const TiffDetails& first) {
  const auto count = [&](std::string_view key) {
    return imagej_number(first.declared_layout, key).value_or(1);
  };
  const double channels = first.samples > 1 && count("channels") == first.samples ? 1 : count("channels");
  Series series;
  series.add_axis(channels, false);
  series.add_axis(
      imagej_number(first.declared_layout, "slices").value_or(count("images") / channels / count("frames")),
      true);
  series.add_axis(count("frames"), false);
  return series;
}

std::vector<Series> ome_series(const TiffDetails& first) {
  std::vector<Series> all;
  for (const std::vector<OmeAxis>& axes : ome_page_axes(first.declared_layout)) {
    Series& series = all.emplace_back();
    for (const auto& [letter, length] : axes)
      series.add_axis(std::floor(letter == 'C' ? length / first.samples : length), letter == 'Z');
  }
  return all;
}

// Without an axis named Z, the last one that has no meaning is the depth.
std::vector<Series> shaped_series(const TiffDetails& first) {
  const Json json = shaped(first.declared_layout);
  if (json.is_null()) return {};
  auto sides = json["shape"].get<std::vector<double>>();
  std::string axes = json.contains("axes") && json["axes"].is_string() ? json["axes"].get<std::string>() : "";
  if (axes.size() != sides.size()) axes.assign(sides.size(), 'Q');
  for (double in_page = 1.0 * first.size.width * first.size.height * first.samples;
       in_page > 1 && !sides.empty(); sides.pop_back()) {
    in_page /= std::max(sides.back(), 1.0);
    axes.pop_back();
  }
  if (sides.empty()) return {};
  std::size_t depth = axes.find('Z');
  for (std::size_t axis = sides.size(); depth == axes.npos && axis-- > 0;) {
    if (sides[axis] > 1 && (axes[axis] == 'Q' || axes[axis] == 'I')) depth = axis;
  }
  Series series;
  for (std::size_t axis = sides.size(); axis-- > 0;) series.add_axis(sides[axis], axis == depth);
  return {series};
}

}  // namespace

bool declares_measurements(std::string_view description) {
  return is_imagej(description) || is_ome(description);
}

Physical calibration_of(std::string_view description) {
  if (!is_imagej(description) || imagej_number(description, "cf") != 0) return {};
  const double slope = imagej_number(description, "c1").value_or(1);
  return {slope > 0 ? slope : 1, slope > 0 ? imagej_number(description, "c0").value_or(0) : 0};
}

std::vector<int> stacks_of(const TiffDetails& first, std::size_t pages) {
  const std::string& text = first.declared_layout;
  std::vector<int> stacks;
  for (const Series& series : is_imagej(text) ? std::vector{imagej_series(first)}
                              : is_ome(text)  ? ome_series(first)
                                              : shaped_series(first)) {
    const auto start = static_cast<double>(stacks.size());
    for (int page = 0; page < series.pages && stacks.size() < pages; ++page) {
      const double z = std::fmod(std::floor(page / series.depth_stride), series.depth);
      stacks.push_back(static_cast<int>(start + page - z * series.depth_stride));
    }
  }
  // What nothing describes is one plain stack.
  stacks.resize(pages, static_cast<int>(stacks.size()));
  return stacks;
}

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
  if (!is_ome(text)) return revise_shaped(pages[index]);
  std::vector<OmePageChange> changes(pages.size());
  std::transform(pages.begin(), pages.end(), changes.begin(), ome_change);
  return revise_ome(text, changes);
}

}  // namespace pyrblur::io
