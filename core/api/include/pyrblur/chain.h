// This header applies any of the program's operations, or a chain of them, to the caller's buffers.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pyrblur.h"

namespace pyrblur {

// Describes how interleaved pixels are laid out in memory, and what their values mean.
struct Format {
  enum class Type { float32, half, uint16, uint8 };  // The largest value of an integer type represents 1.0.
  enum class Alpha {
    straight,
    premultiplied,  // The colour was multiplied by alpha in linear light, as in OpenEXR and in sRGB textures.
    premultiplied_encoded,  // The colour was multiplied by alpha after encoding, as in Cairo and Skia.
  };

  int width = 0;
  int height = 0;
  int channels = 0;
  Type type = Type::float32;
  bool is_srgb = false;  // The colour is encoded with the sRGB curve. Otherwise it is linear.
  int alpha = -1;        // This is the index of the alpha channel, or -1 if there is none.
  Alpha alpha_kind = Alpha::straight;
  // This is the stride from one row to the next. It may be negative, and 0 means that the rows are tightly
  // packed.
  std::ptrdiff_t row_bytes = 0;
  int pages = 1;  // A stack has this many pages, each stored below the previous one.
};

// A read-only view of pixels. The pixels must outlive any chain that they are given to.
struct Pixels {
  const void* data = nullptr;
  Format format;
};

// The size and the edge modes of a Gaussian blur.
struct Gaussian {
  Gaussian(double sigma) : sigma_x(sigma), sigma_y(sigma) {}

  double sigma_x;  // Both sigmas are in pixels.
  double sigma_y;
  Settings::Edge edge_x = Settings::Edge::mirror;
  Settings::Edge edge_y = Settings::Edge::mirror;
  // The picture is a latitude-longitude panorama of the whole sphere. blur_by_map() and glow() do not support
  // this.
  bool is_latlong = false;
};

// Selects the union of the white areas of `mask` and the rectangles, with its edge softened by `feather`.
struct Selection {
  struct Rectangle {
    int x, y, width, height;
  };

  Pixels mask;  // There is no mask if `mask.data` is null.
  std::vector<Rectangle> rectangles;
  bool is_inverted = false;
  double feather = 0;
};

// The settings for Chain::tonemap(). A "metered" value is measured from the picture.
struct Tone {
  enum class Operator { laplacian, base_detail, reinhard };

  Operator tone_operator = Operator::laplacian;
  double exposure = 0;      // The exposure is in stops.
  double compression = -1;  // This ranges from 0 to 1. A negative value means that it is metered.
  double middle_grey = 0;   // This input luminance becomes middle grey. 0 means that it is metered.
  double detail = 1;
  double saturation = 1;
};

// A sequence of operations that run one after the other, with float pixels between them. The manual describes
// each operation under the command of the same name. A chain can be copied, and can be run by several threads
// at once.
//
// All methods throw std::invalid_argument for invalid arguments, and std::runtime_error if the work fails.
class __attribute__((visibility("default"))) Chain {
 public:
  enum class Fit { inside, cover, exact };

  struct Report {
    Settings::Backend backend;  // This backend did the work.
    std::vector<std::string> warnings;
  };

  Chain();

  Chain& blur(const Gaussian& size, bool grows = false);
  Chain& blur_cube_map(double sigma);
  Chain& blur_by_map(const Gaussian& size, const Pixels& map);
  Chain& blur_stack(const Gaussian& size, double sigma_z);
  // Angles are in degrees, anticlockwise from the right, with the first row at the top.
  Chain& blur_at_angle(const Gaussian& size, double angle);
  Chain& lens(double radius, int blades = 0, double angle = 0, Settings::Edge edge = Settings::Edge::mirror);
  Chain& motion(double length, double angle = 0, Settings::Edge edge = Settings::Edge::mirror);
  Chain& convolve(const Pixels& kernel, bool normalizes = true, Settings::Edge edge = Settings::Edge::mirror);
  Chain& glow_by_kernel(const Pixels& kernel, double threshold = 1, double strength = 0.25);
  // If `width` or `height` is 0, it is derived from the other so that the aspect ratio is kept.
  Chain& resize(int width, int height, Fit fit = Fit::inside);
  Chain& sharpen(const Gaussian& size, double amount = 1, double threshold = 0);
  Chain& highpass(const Gaussian& size);
  Chain& flat_field(const Gaussian& size);
  Chain& glow(const Gaussian& size, double threshold = 1, double strength = 0.25);
  // `colour` is linear red, green and blue, and then the opacity.
  Chain& shadow(double sigma, int offset_x, int offset_y, const float (&colour)[4], bool grows = false);
  // Fills the selected holes. Without a selection, it fills the areas that alpha makes transparent.
  Chain& fill(const Selection& holes = {});
  Chain& depth_of_field(double sigma, double focus, const Pixels& depth);
  // `blades` is the number of aperture blades, or 0 for a disc, or -1 for a Gaussian.
  Chain& depth_of_field(double sigma, double focus, const Pixels& depth, double max_sigma, int blades = -1);
  // Tone-maps the picture. Unless `tone.middle_grey` is given, the black and white points are metered, and so
  // is the detail if `tone.detail` is 1.
  Chain& tonemap(const Tone& tone = {});
  // Tone-maps the picture, using `black`, `white` and `tone.detail` as given instead of metering them.
  Chain& tonemap(const Tone& tone, double black, double white);
  // These two methods select the layers of the `split` command. If `edge_stops` is above 0, the base layer
  // keeps the edges whose contrast exceeds that many stops.
  Chain& base(const Gaussian& size, double edge_stops = 0);
  Chain& detail(const Gaussian& size, double edge_stops = 0);
  Chain& pyramid_level(int level, int count, bool is_laplacian);
  // Rebuilds a picture from its pyramid. The chain's input is level 0. This must be the first operation.
  Chain& collapse(const std::vector<Pixels>& coarser_levels);

  // Restricts the most recently added operation to `selection`. That operation must not change the size.
  Chain& only_in(const Selection& selection);

  // Returns `input` with the size and the channels of the chain's result, and with tightly packed rows.
  Format result_format(const Format& input) const;
  // Runs the chain. The output must have the size and the channel count that result_format() returns. It may
  // overlap the input, but not a mask or a map.
  Report run(const Pixels& input, void* output, const Format& output_format,
             Settings::Backend backend = Settings::Backend::automatic) const;

 private:
  struct Steps;
  std::shared_ptr<const Steps> steps_;
};

}  // namespace pyrblur
