#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/image/window.h"
#include "core/pixel/convert.h"

namespace pyrblur {

// The channels of a picture that make up one thing to look at, as indices into its channels.
struct Layer {
  std::vector<int> colour;  // R, G and B in that order, or any other number
  int alpha = -1;

  bool operator==(const Layer&) const = default;
};

// The luminance of red, green and blue with the primaries of Rec. 709.
inline constexpr std::array<float, 3> kRec709Luminance{0.2126F, 0.7152F, 0.0722F};

// What is known about a picture, apart from its pixels. Those are floats, with the colour multiplied by
// alpha.
struct Picture {
  enum class Values {
    light,        // proportional to light
    stored,       // as the file has them, with no curve undone
    differences,  // from a blur; an integer file gets them with no curve
  };

  Window data;                        // outside it, every channel is zero
  Window display;                     // what a viewer shows
  int orientation = 1;                // as in EXIF
  std::vector<std::string> channels;  // in the order of the rows; none if the picture is all data
  std::vector<Layer> layers;          // the main one first
  std::vector<std::string>
      data_channels;  // not in the rows: they go from the input to the output by themselves
  Values values = Values::light;
  bool is_float = false;                     // and so it may hold NaN, and values above 1
  std::string view;                          // of a stereo pair
  std::map<std::string, std::string> notes;  // pyrblur's own attributes

  // These tell an output what has become of its input.
  Placement placement;
  std::optional<SampleType> depth;  // preferred to the input's
  bool overshoots = false;          // at edges, so some clipping is to be expected

  // The union of the two windows. Throws Error if that is too large.
  Window canvas() const { return bounding_window(data, display); }
  Shape shape(const Window& window) const {
    return {window.width, window.height, static_cast<int>(channels.size())};
  }
  // What a percentage is of.
  int shorter_side() const { return std::min(display.width, display.height); }
  bool has_channel(std::string_view name) const {
    return std::count(channels.begin(), channels.end(), name) +
               std::count(data_channels.begin(), data_channels.end(), name) >
           0;
  }

  // For an operation that makes a new picture with one layer: Y, YA, RGB or RGBA.
  void set_only_layer(int colours, bool has_alpha);
};

}  // namespace pyrblur
