#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/image/primaries.h"

// What files say about colour, and the short names that they have for it.
namespace pyrblur::io {

enum class Transfer {
  unspecified,
  srgb,
  linear,
  rec709,
  gamma,
  log,
  pq,
  hlg,
  configured,  // by a name in a colour configuration, which no file can hold
};

struct ColourTag {
  Transfer transfer = Transfer::unspecified;
  double gamma = 1;  // linear = stored ^ gamma
  std::optional<Primaries> primaries;
  std::string icc;             // overrules the rest
  bool covers_floats = false;  // which are otherwise linear, whatever the tag says
  bool is_cicp = false;        // it was given by code points, or is to be

  bool is_hdr() const { return transfer == Transfer::pq || transfer == Transfer::hlg; }
  bool has_own_primaries() const { return primaries && !resemble(*primaries, kSrgbPrimaries); }
};

// The code points of ITU-T H.273, as in PNG's cICP and HEIF's nclx.
struct Cicp {
  static constexpr int kUnspecified = 2;
  int primaries = kUnspecified;
  int transfer = kUnspecified;
};
// Nothing for codes that we do not know.
std::optional<ColourTag> tag_from(Cicp codes);
std::optional<Cicp> cicp_of(const ColourTag& tag);
std::string unknown_cicp_warning(Cicp codes);

// The names of the Color Interop Forum, as in OpenEXR's colorInteropID. Empty or nothing if there is none.
std::optional<ColourTag> tag_from_interop_id(std::string_view id);
std::string interop_id_of(const ColourTag& tag);

}  // namespace pyrblur::io
