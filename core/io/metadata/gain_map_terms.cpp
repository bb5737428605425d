#include "core/io/metadata/gain_map_terms.h"

#include <cmath>

#include "core/io/bytes.h"
#include "core/io/metadata/xmp.h"

namespace pyrblur::io {
namespace {

GainMap checked(GainMap map) {
  constexpr double kMostStops = 16;  // and halves end there
  for (int c = 0; c < 3; ++c) {
    map.is_usable &= std::abs(map.least_stops[c]) <= kMostStops &&
                     std::abs(map.most_stops[c]) <= kMostStops && map.gamma[c] > 0 &&
                     std::abs(map.base_offset[c]) <= 1 && std::abs(map.result_offset[c]) <= 1;
  }
  return map;
}

}  // namespace

std::optional<GainMap> gain_map_from_xmp(const Bytes& xmp) {
  if (xmp.find("GainMapMax") == xmp.npos)
    return xmp.find("aux:hdrgainmap") != xmp.npos ? std::optional(GainMap{.is_usable = false}) : std::nullopt;
  if (xmp_values(xmp, "GainMapMax").empty()) return GainMap{.is_usable = false};
  GainMap map;
  for (const auto& [name, terms] : {std::pair{"GainMapMin", &map.least_stops},
                                    {"GainMapMax", &map.most_stops},
                                    {"Gamma", &map.gamma},
                                    {"OffsetSDR", &map.base_offset},
                                    {"OffsetHDR", &map.result_offset}}) {
    const std::vector<std::string> values = xmp_values(xmp, name);
    for (std::size_t c = 0; c < terms->size() && !values.empty(); ++c)
      (*terms)[c] = to_real(values[c % values.size()]).value_or(NAN);
  }
  const std::vector<std::string> is_hdr = xmp_values(xmp, "BaseRenditionIsHDR");
  map.is_usable = is_hdr.empty() || lower_case(is_hdr[0]) != "true";
  return checked(map);
}

// Two versions, a byte of flags, and then fractions: the two headrooms, and five terms for each channel.
std::optional<GainMap> gain_map_from_iso(std::string_view block) {
  constexpr std::size_t kHeadBytes = 5;
  constexpr std::size_t kFractionBytes = 8;
  if (block.size() < kHeadBytes) return {};
  const std::size_t channels = (block[4] & 0x80) != 0 ? 3 : 1;
  if (load_number(block, 0, 2) != 0 || block.size() < kHeadBytes + kFractionBytes * (2 + 5 * channels))
    return GainMap{.is_usable = false};
  const auto fraction = [&](std::size_t index) {
    const std::size_t at = kHeadBytes + kFractionBytes * index;
    return static_cast<std::int32_t>(load_number(block, at, 4)) /
           static_cast<double>(load_number(block, at + 4, 4));
  };
  GainMap map{.is_usable = fraction(1) > fraction(0)};
  for (std::size_t c = 0; c < 3; ++c) {
    std::size_t index = 2 + 5 * (c % channels);
    for (GainMap::Each* terms :
         {&map.least_stops, &map.most_stops, &map.gamma, &map.base_offset, &map.result_offset})
      (*terms)[c] = fraction(index++);
  }
  return checked(map);
}

}  // namespace pyrblur::io
