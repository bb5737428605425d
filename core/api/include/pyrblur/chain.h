// Every operation of the program, and chains of them, on a caller's buffers.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "pyrblur.h"

namespace pyrblur {

// How interleaved pixels lie in memory, and what they mean.
struct Format {
  enum class Type { float32, half, uint16, uint8 };  // the largest integer is 1
  enum class Alpha {
    straight,
    premultiplied,          // in linear light, as in OpenEXR and in sRGB textures
    premultiplied_encoded,  // after the curve, as in Cairo and Skia
  };

  int width = 0;
  int height = 0;
  int channels = 0;
  Type type = Type::float32;
  bool is_srgb = false;  // the colour has sRGB's curve; otherwise it is linear
  int alpha = -1;        // the channel, if there is one
  Alpha alpha_kind = Alpha::straight;
  std::ptrdiff_t row_bytes = 0;  // from one row to the next; may be negative; 0 if rows have no gap
  int pages = 1;                 // of a stack, each below the one before
};

// Pixels that are only read. They must outlive the chain that is given them.
struct Pixels {
  const void* data = nullptr;
  Format format;
};

struct Gaussian {
  Gaussian(double sigma) : sigma_x(sigma), sigma_y(sigma) {}

  double sigma_x;  // in pixels
  double sigma_y;
  Settings::Edge edge_x = Settings::Edge::mirror;
  Settings::Edge edge_y = Settings::Edge::mirror;
  bool is_latlong = false;  // the picture is a panorama of the whole sphere; not for maps and glows
};

// White in `mask` and the rectangles together, softened by `feather`.
struct Selection {
  struct Rectangle {
    int x, y, width, height;
  };

  Pixels mask;  // none, if its data is null
  std::vector<Rectangle> rectangles;
  bool is_inverted = false;
  double feather = 0;
};

struct Tone {
  enum class Operator { laplacian, base_detail, reinhard };

  Operator tone_operator = Operator::laplacian;
  double exposure = 0;      // in stops
  double compression = -1;  // from 0 to 1; metered if negative
  double middle_grey = 0;   // its luminance in the input; metered if 0
  double detail = 1;
  double saturation = 1;
};

// Operations that run one after the other, with floats between them. The manual describes each under the
// command of its name. A chain can be copied, and run by several threads at once.
//
// Everything here throws std::invalid_argument for arguments that cannot be right, and std::runtime_error if
// the work fails.
class __attribute__((visibility("default"))) Chain {
 public:
  enum class Fit { inside, cover, exact };

  struct Report {
    Settings::Backend backend;  // that did the work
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
  // A side that is 0 follows the other.
  Chain& resize(int width, int height, Fit fit = Fit::inside);
  Chain& sharpen(const Gaussian& size, double amount = 1, double threshold = 0);
  Chain& highpass(const Gaussian& size);
  Chain& flat_field(const Gaussian& size);
  Chain& glow(const Gaussian& size, double threshold = 1, double strength = 0.25);
  // `colour` is linear red, green and blue, and then the opacity.
  Chain& shadow(double sigma, int offset_x, int offset_y, const float (&colour)[4], bool grows = false);
  // Without a selection, it fills in behind alpha.
  Chain& fill(const Selection& holes = {});
  Chain& depth_of_field(double sigma, double focus, const Pixels& depth);
  // `blades` is 0 for a disc, and -1 for a Gaussian.
  Chain& depth_of_field(double sigma, double focus, const Pixels& depth, double max_sigma, int blades = -1);
  // Unless `middle_grey` is given, black and white are metered, and so is a detail of 1.
  Chain& tonemap(const Tone& tone = {});
  // With those three as given.
  Chain& tonemap(const Tone& tone, double black, double white);
  // With `edge_stops` above 0, the base keeps the edges that are stronger than that.
  Chain& base(const Gaussian& size, double edge_stops = 0);
  Chain& detail(const Gaussian& size, double edge_stops = 0);
  Chain& pyramid_level(int level, int count, bool is_laplacian);
  // The input is level 0.
  Chain& collapse(const std::vector<Pixels>& coarser_levels);

  // Confines the operation that was added last, which must keep the size.
  Chain& only_in(const Selection& selection);

  // `input` with the size and the channels of the result, and with no gap between its rows.
  Format result_format(const Format& input) const;
  // The output must have that size and as many channels. It may overlap the input, but no mask or map.
  Report run(const Pixels& input, void* output, const Format& output_format,
             Settings::Backend backend = Settings::Backend::automatic) const;

 private:
  struct Steps;
  std::shared_ptr<const Steps> steps_;
};

}  // namespace pyrblur
