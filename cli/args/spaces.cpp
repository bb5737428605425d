#include "cli/args/spaces.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

std::optional<io::ColourTag> own_space(const std::string& name) {
  using io::Transfer;
  using Tag = io::ColourTag;
  if (name == "srgb") return Tag{Transfer::srgb};
  if (name == "linear") return Tag{Transfer::linear};
  if (name == "rec709") return Tag{Transfer::rec709};
  if (name == "display-p3") return Tag{Transfer::srgb, 1, kDisplayP3Primaries};
  if (name == "rec2020") return Tag{Transfer::rec709, 1, kRec2020Primaries};
  if (name == "pq") return Tag{Transfer::pq, 1, kRec2020Primaries};
  if (name == "hlg") return Tag{Transfer::hlg, 1, kRec2020Primaries};
  if (name == "acescg") return Tag{Transfer::linear, 1, kAcesCgPrimaries};
  if (name == "aces2065-1") return Tag{Transfer::linear, 1, kAces2065Primaries};
  constexpr std::string_view kGamma = "gamma:";
  const double gamma = name.starts_with(kGamma) ? to_real(name.substr(kGamma.size())).value_or(0) : 0;
  if (gamma < 0.1 || gamma > 10) return {};
  return gamma == 1 ? Tag{Transfer::linear} : Tag{Transfer::gamma, gamma};
}

}  // namespace

io::NamedSpace parse_space(const std::string& text, bool for_input, const io::ColourConfig* config) {
  if (auto configured = config != nullptr ? config->space(text, for_input) : std::nullopt) return *configured;
  if (std::optional<io::ColourTag> tag = own_space(lower_case(text))) {
    if (!for_input && !tag->primaries) tag->primaries = kSrgbPrimaries;
    return {*tag};
  }
  throw UsageError(fmt::format(
      "--{}-space: '{}' is not srgb, linear, rec709, display-p3, rec2020, pq, hlg, acescg, aces2065-1 or "
      "gamma:G with G from 0.1 to 10{}",
      for_input ? "input" : "output", text,
      config != nullptr ? ", nor one of the config's: " + join(config->space_names(), ", ") : ""));
}

}  // namespace pyrblur::cli
