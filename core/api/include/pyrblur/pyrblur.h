// A Gaussian blur of a buffer; chain.h has the other operations. Link with the CMake target pyrblur::pyrblur,
// from find_package(pyrblur).
#pragma once

#include <cstddef>

namespace pyrblur {

// How a caller's interleaved pixels lie in memory.
struct Layout {
  enum class Type {
    float32,  // blurred as they are
    half,     // likewise; IEEE 754 binary16
    uint8,    // likewise; 255 is 1
    srgb8,    // decoded to linear light for the blur, alpha aside
  };

  int width = 0;
  int height = 0;
  int channels = 0;
  Type type = Type::float32;
  std::ptrdiff_t row_bytes = 0;  // from one row to the next; may be negative; 0 if rows have no gap
  int straight_alpha = -1;       // the channel, if any, by which the others have yet to be multiplied
};

struct Settings {
  enum class Edge { mirror, clamp, wrap, zero };
  enum class Backend {
    automatic,  // a hardware GL device if there is one and it copes, otherwise the CPU
    gpu,        // GL, software included, or an exception
    cpu,
  };

  double sigma_x = 0;  // in pixels; 0 leaves the axis alone
  double sigma_y = 0;
  Edge edge_x = Edge::mirror;
  Edge edge_y = Edge::mirror;
  Backend backend = Backend::automatic;
};

// Convolves with a Gaussian, leaving NaN and infinity out of the averages. The layouts must agree in width,
// height and channels, and the buffers may overlap. Safe to call from several threads at once.
//
// Returns the backend that did the work. Throws std::invalid_argument for arguments that cannot be right, and
// std::runtime_error if the work fails.
__attribute__((visibility("default"))) Settings::Backend gaussian_blur(const void* input,
                                                                       const Layout& input_layout,
                                                                       void* output,
                                                                       const Layout& output_layout,
                                                                       const Settings& settings);

}  // namespace pyrblur
