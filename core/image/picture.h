#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/image/convert.h"
#include "core/image/edge.h"
#include "core/image/primaries.h"
#include "core/image/window.h"

namespace pyrblur {

// The channels of a picture that make up one thing to look at, as indices into its channels.
struct Layer {
  std::vector<int> colour;  // R, G and B in that order, or any other number
  int alpha = -1;
  std::array<float, 3> luminance = kRec709Luminance;  // of those three

  bool operator==(const Layer&) const = default;
};

// Stands for a sample that its file declares to be missing. It is a NaN that no arithmetic makes.
inline constexpr std::uint32_t kNoDataBits = 0xFFC0DA7A;

// What is known about a picture, apart from its pixels. Those are floats, with the colour multiplied by
// alpha.
struct Picture {
  enum class Values {
    light,        // proportional to light
    stored,       // as the file has them, with no curve undone
    differences,  // from a blur; an integer file gets them with no curve
    displayed,    // as a display takes them, in a coding that only a colour configuration knows
  };

  Window data;                        // outside it, every channel is zero
  Window display;                     // what a viewer shows
  int orientation = 1;                // as in EXIF
  std::vector<std::string> channels;  // in the order of the rows; none if the picture is all data
  std::vector<Layer> layers;          // the main one first
  std::vector<std::string>
      data_channels;  // not in the rows: they go from the input to the output by themselves
  Values values = Values::light;
  Primaries primaries = kSrgbPrimaries;      // see set_primaries()
  bool is_float = false;                     // and so it may hold NaN, and values above 1
  bool has_no_data = false;                  // some samples may be kNoDataBits
  int stack = 0;                             // pages with the same number lie along one axis of depth
  std::string view;                          // of a stereo pair
  Sphere sphere = Sphere::none;              // as its file is tagged
  std::map<std::string, std::string> notes;  // pyrblur's own attributes

  // These tell an output what has become of its input.
  Placement placement;
  std::optional<SampleType> depth;  // preferred to the input's
  bool is_rendered = false;         // for a display, so the input's colour space and units are gone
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

  bool may_have_gaps() const { return is_float || has_no_data; }

  // With the layers' luminances.
  void set_primaries(const Primaries& others);
  // A colour that was given in linear sRGB, in the picture's primaries.
  std::array<float, 3> own_colour(std::array<float, 3> srgb) const;

  // For an operation that makes a new picture with one layer: Y, YA, RGB or RGBA.
  void set_only_layer(int colours, bool has_alpha);
};

}  // namespace pyrblur
