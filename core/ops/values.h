#pragma once

#include <string>
#include <string_view>

#include "core/image/orientation.h"
#include "core/image/picture.h"

// The sizes and places that operations take as parameters, and their text forms. Users give all of them as
// the picture is displayed. Every function that parses one throws UsageError if the text is wrong.
namespace pyrblur::ops {

// A length is in pixels, or is a percentage of the shorter side of the picture that it is applied to.
struct Length {
  double amount = 0;
  bool is_percent = false;

  double on(const Picture& picture) const {
    return is_percent ? amount * picture.shorter_side() / 100 : amount;
  }
};

// Parses "8" or "1.5%".
Length parse_length(std::string_view text);

// The size of a blur.
struct Size {
  enum class Kind { sigma, width, levels };

  PerAxis<Length> length;
  Kind kind = Kind::sigma;

  // Returns sigma in pixels, or the number of levels, along the picture's stored axes.
  PerAxis<double> on(const Picture& picture) const {
    constexpr double kWidthPerSigma =
        2.3548200450309493;  // The full width at half maximum is 2 sqrt(2 ln 2).
    const double divisor = kind == Kind::width ? kWidthPerSigma : 1;
    return to_stored_axes<double>({length.x.on(picture) / divisor, length.y.on(picture) / divisor},
                                  picture.orientation);
  }
};

// Parses "8", "8x2", "1.5%" or "2%x8". In "2x1%", both lengths are percentages.
Size parse_size(std::string_view text, Size::Kind kind);

// A rectangle, counted from the top left of the picture.
struct Region {
  Length width;
  Length height;
  Length x;
  Length y;
  std::string name;  // Messages quote this.
};

// Parses "WxH+X+Y", where each number is in pixels or is a percentage.
Region parse_region(std::string_view text);

// The size to resize to. A side that is 0 follows the other. If both are 0, `percent` gives the size.
struct Dimensions {
  int width = 0;
  int height = 0;
  double percent = 100;

  bool is_box() const { return width > 0 && height > 0; }
};

// Parses "WxH", "Wx", "xH" or "P%".
Dimensions parse_dimensions(std::string_view text);

// Says what lies beyond a picture's border.
struct EdgeRule {
  PerAxis<Edge> edge;
  Sphere sphere = Sphere::none;  // A sphere has no border, so this takes the place of `edge`.
};

// Parses "mirror", "wrap:clamp", "latlong" or "cube".
EdgeRule parse_edge(std::string_view text);

}  // namespace pyrblur::ops
