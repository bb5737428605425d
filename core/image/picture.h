#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/image/convert.h"
#include "core/image/edge.h"
#include "core/image/primaries.h"
#include "core/image/window.h"

namespace pyrblur {

// A layer is a group of a picture's channels that make up one thing to look at. It holds their indices.
struct Layer {
  std::vector<int> colour;  // Three channels are R, G and B, in that order. Any other number is allowed too.
  int alpha = -1;           // This is -1 if the layer is opaque.
  std::array<float, 3> luminance = kRec709Luminance;  // These weights give the luminance of R, G and B.

  bool operator==(const Layer&) const = default;
};

// A sample that its file declares to be missing is a NaN with these bits, which no arithmetic produces.
inline constexpr std::uint32_t kNoDataBits = 0xFFC0DA7A;
inline bool is_no_data(float sample) { return std::bit_cast<std::uint32_t>(sample) == kNoDataBits; }

// All that is known about a picture apart from its pixels. The pixels themselves are floats, with the colour
// multiplied by alpha, and they travel as rows (see rows.h).
struct Picture {
  // Says what the floats mean.
  enum class Values {
    light,        // They are proportional to light.
    stored,       // They are the values of the file, with no transfer curve undone.
    differences,  // They are differences from a blur. An integer file stores them plus one half, with no
                  // curve.
    displayed,    // They are what a display takes, in an encoding that only a colour configuration knows.
  };
  // Says how the floats relate to the physical units of an input that holds measurements.
  enum class Units {
    same,        // The input's scale and offset apply.
    difference,  // Only the input's scale applies, because its offset has cancelled.
    none,        // The floats are ratios or display values.
  };

  Window data;          // Every channel is zero outside this window.
  Window display;       // A viewer shows this window.
  int orientation = 1;  // This is the EXIF orientation.
  // These are the names of the channels in the rows. There are none if the picture holds only data.
  std::vector<std::string> channels;
  std::vector<Layer> layers;  // The main layer is the first.
  // These channels, such as depth, are not in the rows. The output copies them from the input by itself.
  std::vector<std::string> data_channels;
  Values values = Values::light;
  Primaries primaries = kSrgbPrimaries;  // Use set_primaries() to change them.
  // These transfer curves, one for each channel, were undone when the picture was read. They may be linear.
  // The list is emptied once any arithmetic has been done on the picture.
  std::vector<Curve> curves;
  bool is_float = false;          // The samples are a file's floats or computed, so they may lie above 1.
  bool has_no_data = false;       // The file declares no-data, so some samples may have kNoDataBits.
  bool may_hold_invalid = false;  // The rows may hold NaN, infinity or no-data.
  float zero = 0;    // Measurements that are stored with an offset have this sample for a physical zero.
  int stack = 0;     // Pages with the same number lie along one axis of depth.
  std::string view;  // This names the eye, if the picture is one of a stereo pair.
  Sphere sphere = Sphere::none;              // This is the projection with which the file is tagged.
  std::map<std::string, std::string> notes;  // These are pyrblur's own attributes in the file.

  // The remaining members tell an output what has happened to the picture since it was read.
  Placement placement;
  Units units = Units::same;
  std::optional<SampleType> depth;  // The output should have this sample type rather than the input's.
  bool is_rendered = false;         // It was rendered for a display, so the input's colour space is gone.
  bool overshoots = false;          // It was sharpened, so some clipping at edges is to be expected.
  // The part holds only data, and the file will be read back as an input. So the part must be left out unless
  // the format can tell it from a picture.
  bool must_stay_data = false;

  // Returns the union of the data window and the display window. Throws Error if that is too large.
  Window canvas() const { return bounding_window(data, display); }
  Shape shape(const Window& window) const { return {window.width, window.height, channel_count()}; }
  int channel_count() const { return static_cast<int>(channels.size()); }
  // A length that is given as a percentage is a share of this.
  int shorter_side() const { return std::min(display.width, display.height); }
  bool has_channel(std::string_view name) const {
    return std::count(channels.begin(), channels.end(), name) +
               std::count(data_channels.begin(), data_channels.end(), name) >
           0;
  }
  // Call this only if the main layer has no alpha. It returns whether the file has an A channel that the user
  // left out of the channels to process.
  bool has_unchosen_alpha() const { return has_channel("A") && !data_channels.empty(); }
  // Returns, for each channel, the index of the alpha that it is multiplied by, or -1 if there is none. An
  // alpha channel gets its own index.
  std::vector<int> alpha_of_each_channel() const;

  // Sets the primaries, and with them the luminance weights of the layers.
  void set_primaries(const Primaries& others);
  // Converts a colour from linear sRGB to the picture's primaries.
  std::array<float, 3> own_colour(std::array<float, 3> srgb) const;

  // Replaces all channels, data channels included, by one layer: Y, YA, RGB or RGBA.
  void set_only_layer(int colours, bool has_alpha);
};

}  // namespace pyrblur
