#pragma once

#include <string>
#include <string_view>

#include "core/image/edge.h"

namespace pyrblur::cli {

// One value of --sigma, --width or --levels. Its x and y are as the image is displayed.
struct Size {
  enum class Kind { sigma, width, levels };

  Kind kind = Kind::sigma;
  PerAxis<double> amount;
  PerAxis<bool> is_percent;
  std::string text;  // as typed

  // Sigma in pixels, or the number of levels, on an image whose shorter side is given.
  PerAxis<double> resolve(int shorter_side) const;
};

// "8", "8x2", "1.5%", "2%x8"; in "2x1%" both are percentages. Throws UsageError.
Size parse_size(std::string_view text, Size::Kind kind);

// A value of --edge, along the displayed axes.
struct EdgeRule {
  PerAxis<Edge> edge;
  bool latlong = false;
};

// "mirror", "wrap:clamp" or "latlong". Throws UsageError.
EdgeRule parse_edge(std::string_view text);

}  // namespace pyrblur::cli
