#include "core/io/metadata/colour_tag.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.h"

namespace pyrblur::io {
namespace {

struct KnownPrimaries {
  int code;  // 0 if there is none
  std::string_view name;
  Primaries primaries;
};
constexpr KnownPrimaries kKnownPrimaries[] = {
    {1, "rec709", kSrgbPrimaries},
    {9, "rec2020", kRec2020Primaries},
    {12, "p3d65", kDisplayP3Primaries},
    {0, "ap1", kAcesCgPrimaries},
    {0, "ap0", kAces2065Primaries},
    {0, "adobergb", {0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.3290}},
    {0, "ciexyzd65", {1, 0, 0, 1, 0, 0, 0.3127, 0.3290}},
    {4, "", {0.67, 0.33, 0.21, 0.71, 0.14, 0.08, 0.310, 0.316}},        // NTSC of 1953
    {5, "", {0.64, 0.33, 0.29, 0.60, 0.15, 0.06, 0.3127, 0.3290}},      // PAL
    {6, "", {0.63, 0.34, 0.31, 0.595, 0.155, 0.07, 0.3127, 0.3290}},    // SMPTE 170M
    {7, "", {0.63, 0.34, 0.31, 0.595, 0.155, 0.07, 0.3127, 0.3290}},    // SMPTE 240M
    {8, "", {0.681, 0.319, 0.243, 0.692, 0.145, 0.049, 0.310, 0.316}},  // film
    {10, "", kXyzPrimaries},
    {11, "", {0.68, 0.32, 0.265, 0.69, 0.15, 0.06, 0.314, 0.351}},        // cinema's P3
    {22, "", {0.63, 0.34, 0.295, 0.605, 0.155, 0.077, 0.3127, 0.3290}}};  // EBU 3213

struct KnownTransfer {
  int code;
  std::string_view name;
  Transfer transfer;
  double gamma = 1;
};
constexpr KnownTransfer kKnownTransfers[] = {
    {13, "srgb", Transfer::srgb},     {8, "lin", Transfer::linear},     {16, "pq", Transfer::pq},
    {18, "hlg", Transfer::hlg},       {1, "", Transfer::rec709},        {6, "", Transfer::rec709},
    {7, "", Transfer::rec709},        {11, "", Transfer::rec709},       {12, "", Transfer::rec709},
    {14, "", Transfer::rec709},       {15, "", Transfer::rec709},       {4, "g22", Transfer::gamma, 2.2},
    {5, "", Transfer::gamma, 2.8},    {0, "g18", Transfer::gamma, 1.8}, {0, "g24", Transfer::gamma, 2.4},
    {0, "g26", Transfer::gamma, 2.6}, {17, "", Transfer::gamma, 2.6}};

template <class Known, std::size_t kCount>
const Known* first_that(const Known (&table)[kCount], const auto& matches) {
  const Known* found = std::find_if(table, table + kCount, matches);
  return found != table + kCount ? found : nullptr;
}

const KnownPrimaries* known_primaries(const ColourTag& tag) {
  return first_that(kKnownPrimaries, [&](const auto& known) {
    return resemble(known.primaries, tag.primaries.value_or(kSrgbPrimaries));
  });
}

const KnownTransfer* known_transfer(const ColourTag& tag) {
  const Transfer transfer = tag.transfer == Transfer::unspecified ? Transfer::srgb : tag.transfer;
  return first_that(kKnownTransfers, [&](const auto& known) {
    return known.transfer == transfer &&
           (transfer != Transfer::gamma || std::abs(known.gamma - tag.gamma) < 0.005);
  });
}

}  // namespace

std::optional<ColourTag> tag_from(Cicp codes) {
  ColourTag tag{.is_cicp = true};
  // 0 is reserved, and some programs write it for unspecified.
  if (codes.primaries != Cicp::kUnspecified && codes.primaries != 0) {
    const auto* known =
        first_that(kKnownPrimaries, [&](const auto& entry) { return entry.code == codes.primaries; });
    if (known == nullptr) return {};
    tag.primaries = known->primaries;
  }
  if (codes.transfer == Cicp::kUnspecified || codes.transfer == 0) return tag;
  const auto* known =
      first_that(kKnownTransfers, [&](const auto& entry) { return entry.code == codes.transfer; });
  if (known == nullptr) return {};
  tag.transfer = known->transfer;
  tag.gamma = known->gamma;
  return tag;
}

std::optional<Cicp> cicp_of(const ColourTag& tag) {
  const KnownPrimaries* primaries = known_primaries(tag);
  const KnownTransfer* transfer = known_transfer(tag);
  if (primaries == nullptr || transfer == nullptr || primaries->code == 0 || transfer->code == 0) return {};
  return Cicp{primaries->code, transfer->code};
}

std::string unknown_cicp_warning(Cicp codes) {
  return fmt::format(
      "its colour space, with CICP primaries {} and transfer {}, is not supported, and is taken as sRGB",
      codes.primaries, codes.transfer);
}

// As in lin_ap1_scene.
std::optional<ColourTag> tag_from_interop_id(std::string_view id) {
  const std::vector<std::string_view> words = split(id, '_');
  if (words.size() != 3 || words[0].empty() || words[1].empty()) return {};
  const auto* transfer =
      first_that(kKnownTransfers, [&](const auto& known) { return known.name == words[0]; });
  const auto* primaries =
      first_that(kKnownPrimaries, [&](const auto& known) { return known.name == words[1]; });
  if (transfer == nullptr || primaries == nullptr) return {};
  return ColourTag{transfer->transfer, transfer->gamma, primaries->primaries, {}, true};
}

std::string interop_id_of(const ColourTag& tag) {
  const KnownPrimaries* primaries = known_primaries(tag);
  const KnownTransfer* transfer = known_transfer(tag);
  if (primaries == nullptr || transfer == nullptr || primaries->name.empty() || transfer->name.empty())
    return {};
  return fmt::format("{}_{}_{}", transfer->name, primaries->name, tag.is_hdr() ? "display" : "scene");
}

}  // namespace pyrblur::io
