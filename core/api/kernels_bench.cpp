// Lets scripts/bench call the library's kernels from Python, where its peer is.
#include <string_view>

#include "pyrblur/chain.h"

// Every kind reaches `radius` pixels. `kernel` is a square of that reach, for the kinds that come from a
// file.
extern "C" __attribute__((visibility("default"))) void apply_kernel(const char* name, int radius, int angle,
                                                                    const float* kernel, const float* input,
                                                                    float* output, int width, int height,
                                                                    int channels) {
  const std::string_view kind = name;
  pyrblur::Chain chain;
  if (kind == "lens") {
    chain.lens(radius);
  } else if (kind == "motion") {
    chain.motion(2 * radius, angle);
  } else if (kind == "angle") {
    pyrblur::Gaussian size(radius / 5.0);
    size.sigma_y /= 2;
    chain.blur_at_angle(size, angle);
  } else {
    chain.convolve({kernel, {2 * radius + 1, 2 * radius + 1, 1}});
  }
  const pyrblur::Format format{width, height, channels};
  chain.run({input, format}, output, format, pyrblur::Settings::Backend::cpu);
}
