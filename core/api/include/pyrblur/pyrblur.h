// This header applies a Gaussian blur to a buffer; chain.h has the other operations. Link with the CMake
// target pyrblur::pyrblur, from find_package(pyrblur).
#pragma once

#include <cstddef>

namespace pyrblur {

// Describes how the caller's interleaved pixels are laid out in memory.
struct Layout {
  enum class Type {
    float32,  // The values are blurred as they are.
    half,     // The values are IEEE 754 binary16, and are blurred as they are.
    uint8,    // The values are blurred as they are, with 255 representing 1.0.
    srgb8,    // All channels except alpha are decoded to linear light for the blur.
  };

  int width = 0;
  int height = 0;
  int channels = 0;
  Type type = Type::float32;
  // This is the stride from one row to the next. It may be negative, and 0 means that the rows are tightly
  // packed.
  std::ptrdiff_t row_bytes = 0;
  int straight_alpha = -1;  // This is the index of a straight (not premultiplied) alpha channel, or -1.
};

struct Settings {
  enum class Edge { mirror, clamp, wrap, zero };
  enum class Backend {
    automatic,  // Uses a hardware OpenGL device if there is one and it can do the job, and otherwise the CPU.
    gpu,        // Uses OpenGL, even a software renderer, and throws if that is not possible.
    cpu,
  };

  double sigma_x = 0;  // Both sigmas are in pixels. A sigma of 0 leaves its axis unblurred.
  double sigma_y = 0;
  Edge edge_x = Edge::mirror;
  Edge edge_y = Edge::mirror;
  Backend backend = Backend::automatic;
};

// Convolves with a Gaussian, leaving NaN and infinity out of the averages. The layouts must agree in width,
// height and channels, and the buffers may overlap. This is safe to call from several threads at once.
//
// Returns the backend that did the work. Throws std::invalid_argument for invalid arguments, and
// std::runtime_error if the work fails.
__attribute__((visibility("default"))) Settings::Backend gaussian_blur(const void* input,
                                                                       const Layout& input_layout,
                                                                       void* output,
                                                                       const Layout& output_layout,
                                                                       const Settings& settings);

}  // namespace pyrblur
