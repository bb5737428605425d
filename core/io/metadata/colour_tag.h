#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/image/primaries.h"

// This header describes the colour space that a file declares, and the standard codes and names for colour
// spaces.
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
  configured,  // The space is named in an OpenColorIO config, so no file can declare it.
};

struct ColourTag {
  Transfer transfer = Transfer::unspecified;
  double gamma = 1;  // linear = stored ^ gamma
  std::optional<Primaries> primaries;
  std::string icc;  // An ICC profile overrides the other members.
  // The tag applies to float samples too. Otherwise floats are linear, whatever the tag says.
  bool covers_floats = false;
  bool is_cicp = false;  // The tag was read from CICP code points, or is to be written as code points.

  bool is_hdr() const { return transfer == Transfer::pq || transfer == Transfer::hlg; }
  bool has_own_primaries() const { return primaries && !resemble(*primaries, kSrgbPrimaries); }
};

// The code points of ITU-T H.273, as in PNG's cICP and HEIF's nclx.
struct Cicp {
  static constexpr int kUnspecified = 2;
  int primaries = kUnspecified;
  int transfer = kUnspecified;
};
// These two functions convert between code points and tags. They return nothing for an unknown space.
std::optional<ColourTag> tag_from(Cicp codes);
std::optional<Cicp> cicp_of(const ColourTag& tag);
std::string unknown_cicp_warning(Cicp codes);

// These two functions convert between tags and the names of the Color Interop Forum, as used in OpenEXR's
// colorInteropID. They return nothing, or empty text, if there is no equivalent.
std::optional<ColourTag> tag_from_interop_id(std::string_view id);
std::string interop_id_of(const ColourTag& tag);

}  // namespace pyrblur::io
