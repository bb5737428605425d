#pragma once

#include <string>
#include <string_view>

#include "core/ops/mask/mask.h"
#include "core/ops/resize/resize_operation.h"

// The values of the options that give sizes and places. All of these throw UsageError.
namespace pyrblur::cli {

using ops::Size;

// "8", "8x2", "1.5%", "2%x8"; in "2x1%" both are percentages.
Size parse_size(std::string_view text, Size::Kind kind);

// "8" or "1.5%".
ops::Length parse_length(std::string_view text);

// "WxH+X+Y", each in pixels or percent.
ops::Region parse_region(std::string_view text);

// "WxH", "Wx", "xH" or "P%".
ops::Resize parse_resize(std::string_view text);

// A value of --edge, along the displayed axes.
struct EdgeRule {
  PerAxis<Edge> edge;
  Sphere sphere = Sphere::none;
};

// "mirror", "wrap:clamp", "latlong" or "cube".
EdgeRule parse_edge(std::string_view text);

}  // namespace pyrblur::cli
