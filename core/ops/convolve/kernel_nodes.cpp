#include "core/ops/convolve/kernel_nodes.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/image/nonfinite.h"
#include "core/ops/average.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/convolve/convolution.h"

namespace pyrblur::ops {
namespace {

// A kernel with colour has red, green and blue, and then their mean, which serves alpha and grey pictures.
constexpr int kMeanChannel = 3;

// The planner looks at the kernel before the job has its memory. It holds a turned copy, and a fitted copy in
// doubles.
void require_room(Shape kernel, const Job& job) { job.require_memory(4 * kernel.float_bytes()); }

std::vector<int> kernel_channels_of(const Picture& picture, bool has_colour) {
  std::vector<int> channels(picture.channels.size(), has_colour ? kMeanChannel : 0);
  for (const Layer& layer : picture.layers) {
    for (int component = 0; has_colour && layer.colour.size() == 3 && component < 3; ++component)
      channels[layer.colour[component]] = component;
  }
  return channels;
}

// Weights that do not sum to 1 would make an opaque picture transparent. So alpha gets a channel of its own,
// the last, which has their magnitudes and does sum to 1.
void add_alpha_channel(Kernel& kernel) {
  const Image& weights = kernel.weights;
  const int channels = weights.channels();
  Kernel magnitudes{
      compute_image(weights.shape().with_channels(1), [&](int y, Range columns, float* magnitude) {
        for (int x = columns.first; x < columns.last; ++x, ++magnitude) {
          *magnitude = 0;
          for (const float weight : std::span(weights.pixel(x, y), channels))
            *magnitude = std::max(*magnitude, std::abs(weight));
        }
      })};
  normalise(magnitudes);
  kernel.weights =
      compute_image(weights.shape().with_channels(channels + 1), [&](int y, Range columns, float* pixel) {
        for (int x = columns.first; x < columns.last; ++x) {
          pixel = std::copy_n(weights.pixel(x, y), channels, pixel);
          *pixel++ = magnitudes.weights.row(y)[x];
        }
      });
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

Kernel read_weights(const SideInput& file, const Job& job) {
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

// Returns a node that convolves `source` within its window. The kernel and the edges are along the stored
// axes.
NodePtr convolution_node(const NodePtr& source, const Kernel& kernel, const std::vector<int>& kernel_channels,
                         PerAxis<Edge> edge, const Job& job) {
  Convolution convolution = plan_convolution(
      job.backend, kernel, {source->window.width, source->window.height}, edge, kernel_channels);
  job.host.log_detail(
      fmt::format("kernel of {}x{}: {}", kernel.weights.width(), kernel.weights.height(), convolution.way));
  return graph::filter(source, std::move(convolution.work));
}

}  // namespace

Parameter& declare_angle(Parameters& parameters, const std::string& what, double& degrees) {
  return parameters.real("--angle", "A", "Turn " + what + " anticlockwise, in degrees ({})", degrees, -360,
                         360);
}

void require_room_for_kernel(PerAxis<double> radius, const Job& job) {
  if (std::max(radius.x, radius.y) > kMostKernelRadius)
    throw Error(fmt::format("the kernel would reach {:.0f} pixels, and the most is {}",
                            std::max(radius.x, radius.y), kMostKernelRadius));
  require_room({2 * static_cast<int>(radius.x) + 5, 2 * static_cast<int>(radius.y) + 5, 1}, job);
}

Kernel read_kernel(const SideInput& file, bool normalises, const Job& job) try {
  Kernel kernel = read_weights(file, job);
  if (!normalises) return kernel;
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
  throw error.about(file.name);
}

NodePtr convolved(const NodePtr& source, Kernel kernel, bool is_normalised, PerAxis<Edge> edge,
                  const Job& job) {
  const Picture& picture = source->picture;
  kernel = to_stored_kernel(std::move(kernel), picture.orientation);
  edge = to_stored_axes(edge, picture.orientation);
  const int alpha_channel = kernel.weights.channels();
  std::vector<int> channels = kernel_channels_of(picture, kernel.weights.channels() > 1);
  for (const Layer& layer : picture.layers) {
    if (is_normalised || layer.alpha < 0) continue;
    if (kernel.weights.channels() == alpha_channel) add_alpha_channel(kernel);
    channels[layer.alpha] = alpha_channel;
  }
  if (kernel.weights.channels() == 1) channels.clear();
  NodePtr result =
      convolution_node(graph::reframed(source, canvas_for_radius(picture, kernel.radius(), edge)), kernel,
                       channels, edge, job);
  result->picture.data = window_within_radius(picture, kernel.radius(), edge);
  return result;
}

NodePtr kernel_average(const NodePtr& samples, Kernel kernel, PerAxis<Edge> edge, const Context& context) {
  const Picture& picture = samples->picture;
  kernel = to_stored_kernel(std::move(kernel), picture.orientation);
  edge = to_stored_axes(edge, picture.orientation);
  const Average average(graph::reframed(samples, canvas_for_radius(picture, kernel.radius(), edge)),
                        context.mask, context);
  NodePtr result = average.normalised(convolution_node(average.weighted(), kernel, {}, edge, context.job));
  result->picture.data = window_within_radius(picture, kernel.radius(), edge);
  return result;
}

}  // namespace pyrblur::ops
