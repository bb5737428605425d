#include "core/ops/convolve/convolve_operation.h"

#include <fmt/format.h>

#include <cmath>

#include "core/image/nonfinite.h"
#include "core/ops/blur/blur_operation.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/convolve/convolution.h"
#include "core/ops/convolve/shapes.h"

namespace pyrblur::ops {
namespace {

// A kernel with colour has red, green, blue and this, for alpha and for grey pictures.
constexpr int kMeanChannel = 3;

// The planner looks at the kernel before the job has its memory. It holds it turned, and fitted in doubles.
void require_room(Shape kernel, Job& job) {
  const std::size_t bytes = 4 * kernel.float_bytes();
  if (!job.can_reserve(bytes)) job.reserve(bytes);
}

void require_room_for_reach(PerAxis<double> reach, Job& job) {
  if (std::max(reach.x, reach.y) > kMostKernelReach)
    throw Error(fmt::format("the kernel would reach {:.0f} pixels, and the most is {}",
                            std::max(reach.x, reach.y), kMostKernelReach));
  require_room({2 * static_cast<int>(reach.x) + 5, 2 * static_cast<int>(reach.y) + 5, 1}, job);
}

std::vector<int> kernel_channels_of(const Picture& picture, bool has_colour) {
  std::vector<int> channels(picture.channels.size(), has_colour ? kMeanChannel : 0);
  for (const Layer& layer : picture.layers) {
    for (int component = 0; has_colour && layer.colour.size() == 3 && component < 3; ++component)
      channels[layer.colour[component]] = component;
  }
  return channels;
}

// Weights that do not sum to 1 would make an opaque picture transparent. So alpha gets a channel of its own,
// the last, which has their sizes and does sum to 1.
void add_alpha_channel(Kernel& kernel) {
  const Image& weights = kernel.weights;
  const int channels = weights.channels();
  Kernel sizes{compute_image(weights.shape().with_channels(1), [&](int y, Range columns, float* size) {
    for (int x = columns.first; x < columns.last; ++x, ++size) {
      *size = 0;
      for (const float weight : std::span(weights.pixel(x, y), channels))
        *size = std::max(*size, std::abs(weight));
    }
  })};
  normalise(sizes);
  kernel.weights =
      compute_image(weights.shape().with_channels(channels + 1), [&](int y, Range columns, float* pixel) {
        for (int x = columns.first; x < columns.last; ++x) {
          pixel = std::copy_n(weights.pixel(x, y), channels, pixel);
          *pixel++ = sizes.weights.row(y)[x];
        }
      });
}

// `kernel` sums to 1 if `is_normalised`.
Stage kernel_stage(const Picture& picture, Kernel kernel, bool is_normalised, PerAxis<Edge> edge,
                   const Context& context) {
  warn_if_sphere(picture, edge, context.job);
  kernel = to_stored_kernel(std::move(kernel), picture.orientation);
  edge = to_stored_axes(edge, picture.orientation);
  const bool has_colour = kernel.weights.channels() > 1;
  std::vector<int> channels = kernel_channels_of(picture, has_colour);
  const int alpha_channel = kernel.weights.channels();
  for (const Layer& layer : picture.layers) {
    if (is_normalised || layer.alpha < 0) continue;
    if (kernel.weights.channels() == alpha_channel) add_alpha_channel(kernel);
    channels[layer.alpha] = alpha_channel;
  }
  if (kernel.weights.channels() == 1) channels.clear();
  const Window canvas = canvas_for_reach(picture, kernel.radius(), edge);
  Convolution convolution =
      plan_convolution(context.backend(), kernel, {canvas.width, canvas.height}, edge, channels);
  context.job.tell(
      fmt::format("kernel of {}x{}: {}", kernel.weights.width(), kernel.weights.height(), convolution.way));

  Stage stage{canvas, picture, canvas, std::move(convolution.work)};
  stage.output.data = window_within_reach(picture, kernel.radius(), edge);
  stage.is_average = stage.leaves_out_gaps =
      is_normalised && !has_colour && !has_negative_weights(kernel.sums());
  return stage;
}

bool is_grey(ConstView pixels, const std::vector<int>& colour) {
  for (int y = 0; y < pixels.shape.height; ++y) {
    for (int x = 0; x < pixels.shape.width; ++x) {
      const float* pixel = pixels.pixel(x, y);
      if (pixel[colour.front()] != pixel[colour.back()] ||
          pixel[colour.front()] != pixel[colour[colour.size() / 2]])
        return false;
    }
  }
  return true;
}

Kernel read_kernel(const SideInput& file, Job& job) {
  const int part = file.input->picture_parts().at(0);
  const Picture& picture = file.input->parts()[part];
  const std::vector<int>& colour = picture.layers.front().colour;
  if (colour.size() != 1 && colour.size() != 3) throw Error("a kernel must be grey or RGB");
  require_room(picture.shape(picture.canvas()), job);
  const Image pixels = reorient(read_all(*file.input->open(part, picture.canvas())), picture.orientation, 1);
  if (count_nonfinite(pixels) > 0) throw Error("the kernel holds NaN or infinity");

  const int channels = is_grey(pixels, colour) ? 1 : kMeanChannel + 1;
  Image weights =
      compute_image(pixels.shape().with_channels(channels), [&](int y, Range columns, float* weight) {
        for (int x = columns.first; x < columns.last; ++x, weight += channels) {
          for (int channel = 0; channel < std::min(channels, 3); ++channel)
            weight[channel] = pixels.pixel(x, y)[colour[channel]];
          if (channels > 1) weight[kMeanChannel] = weight[0] / 3 + weight[1] / 3 + weight[2] / 3;
        }
      });
  if (count_beyond(weights, 0) == 0) throw Error("the kernel is empty: all its weights are zero");
  return {std::move(weights), {pixels.width() / 2, pixels.height() / 2}};
}

Kernel kernel_of(const KernelFile& from, Job& job) try {
  Kernel kernel = read_kernel(from.file, job);
  if (!from.normalises) return kernel;
  for (const WeightSums sums : kernel.sums()) {
    // What is left of weights that cancel is their rounding, which may be that of halves. A colour that has
    // no weights at all is a tint.
    if (std::abs(sums.weights) < 5e-4 * sums.magnitudes) {
      throw Error(fmt::format("the kernel sums to zero{}, so it cannot be normalized",
                              kernel.weights.channels() > 1 ? " in one colour" : ""));
    }
  }
  normalise(kernel);
  return kernel;
} catch (const Error& error) {
  throw error.about(from.file.name);
}

}  // namespace

Stage kernel_file_stage(const Picture& picture, const KernelFile& kernel, PerAxis<Edge> edge,
                        const Context& context) {
  return kernel_stage(picture, kernel_of(kernel, context.job), kernel.normalises, edge, context);
}

Stage turned_blur_stage(const Picture& picture, PerAxis<double> sigma, double angle, PerAxis<Edge> edge,
                        const Context& context) {
  const PerAxis<double> spread = rotated_sigmas(sigma, angle);
  require_room_for_reach({kRotatedCutoffSigmas * spread.x, kRotatedCutoffSigmas * spread.y}, context.job);
  return kernel_stage(picture, rotated_gaussian(sigma, angle), true, edge, context);
}

Operation convolve(const KernelFile& kernel, PerAxis<Edge> edge) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    return {kernel_file_stage(picture, kernel, edge, context)};
  }};
}

Operation lens(Length radius, int blades, double angle, PerAxis<Edge> edge) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const double pixels = radius.on(picture);
    if (pixels == 0) return {};
    require_room_for_reach({pixels, pixels}, context.job);
    return {kernel_stage(picture, aperture({pixels, pixels}, blades, angle), true, edge, context)};
  }};
}

Operation motion(Length length, double angle, PerAxis<Edge> edge) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    const double pixels = length.on(picture);
    if (pixels == 0) return {};
    require_room_for_reach(rotated_sigmas({pixels / 2, 0}, angle), context.job);
    return {kernel_stage(picture, streak(pixels, angle), true, edge, context)};
  }};
}

}  // namespace pyrblur::ops
