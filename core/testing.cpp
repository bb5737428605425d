#include "core/testing.h"

#include <cmath>
#include <limits>
#include <random>

#include "core/dispatch.h"

namespace pyrblur::testing {
namespace {

double extended(ConstView image, int x, int y, int channel, PerAxis<Edge> edge) {
  x = source_index(x, image.shape.width, edge.x);
  y = source_index(y, image.shape.height, edge.y);
  return x < 0 || y < 0 ? 0 : image.pixel(x, y)[channel];
}

Image run_pass(const Pass& pass, ConstView image) {
  const PerAxis<Edge> edge{pass.x.edge, pass.y.edge};
  const int channels = image.shape.channels;
  const Image across =
      paint({pass.x.output_length, image.shape.height, channels}, [&](int x, int y, int channel) {
        double total = 0;
        int position = pass.x.start(x);
        for (const float weight : pass.x.kernel(x))
          total += weight * extended(image, position++, y, channel, edge);
        return total;
      });
  return paint(pass.output_shape(channels), [&](int x, int y, int channel) {
    double total = pass.keep * extended(image, x + pass.keep_offset.x, y + pass.keep_offset.y, channel, edge);
    int position = pass.y.start(y);
    for (const float weight : pass.y.kernel(y))
      total += weight * extended(across, x, position++, channel, edge);
    return total;
  });
}

AxisFilter gaussian_filter(double sigma, int length, Edge edge) {
  if (sigma == 0) return AxisFilter::identity(length);
  const int radius = static_cast<int>(8 * sigma) + 1;
  const auto density = [&](int offset) { return std::exp(-0.5 * std::pow(offset / sigma, 2)); };
  double total = 0;
  for (int offset = -radius; offset <= radius; ++offset) total += density(offset);
  AxisFilter filter{length, length, edge, 1, 2 * radius + 1, {-radius}, {}};
  for (int offset = -radius; offset <= radius; ++offset)
    filter.weights.push_back(static_cast<float>(density(offset) / total));
  return filter;
}

template <class Visit>
void for_each_sample(const Shape& shape, const Visit& visit) {
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      for (int channel = 0; channel < shape.channels; ++channel) visit(x, y, channel);
    }
  }
}

}  // namespace

Image run_reference(const Plan& plan, ConstView image) {
  Image result = Image::copy_of(image);
  for (const Pass& pass : plan.passes) result = run_pass(pass, result);
  return result;
}

Image sample_disc_reference(const DiscPlan& plan, ConstView level) {
  return paint({plan.width, plan.height, level.shape.channels}, [&](int x, int y, int channel) {
    double total = 0;
    for (std::size_t tap = 0; tap < plan.weights.size(); ++tap) {
      const PerAxis<float> offset = plan.offsets[DiscPlan::rotation(x, y) * plan.weights.size() + tap];
      const double u = (x + 0.5) * plan.scale.x + plan.origin.x + offset.x - 0.5;
      const double v = (y + 0.5) * plan.scale.y + plan.origin.y + offset.y - 0.5;
      for (const int column : {static_cast<int>(u), static_cast<int>(u) + 1}) {
        for (const int row : {static_cast<int>(v), static_cast<int>(v) + 1}) {
          total += plan.weights[tap] * (1 - std::abs(u - column)) * (1 - std::abs(v - row)) *
                   extended(level, column, row, channel, {Edge::zero, Edge::zero});
        }
      }
    }
    return total;
  });
}

Image true_gaussian(ConstView image, PerAxis<double> sigma, PerAxis<Edge> edge) {
  return run_pass({gaussian_filter(sigma.x, image.shape.width, edge.x),
                   gaussian_filter(sigma.y, image.shape.height, edge.y)},
                  image);
}

Image noise(Shape shape, std::uint32_t seed) {
  std::mt19937 random(seed);
  return paint(shape, [&](int, int, int) { return static_cast<double>(random()) / 0x1p32; });
}

Image point(Shape shape, int x, int y) {
  return paint(shape, [&](int column, int row, int) { return column == x && row == y ? 1 : 0; });
}

Image paint(Shape shape, const std::function<double(int, int, int)>& value) {
  Image image(shape);
  for_each_sample(shape, [&](int x, int y, int channel) {
    image.pixel(x, y)[channel] = static_cast<float>(value(x, y, channel));
  });
  return image;
}

double peak_error(ConstView actual, ConstView expected) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (actual.shape != expected.shape) return kInfinity;
  double error = 0;
  double peak = std::numeric_limits<float>::min();
  for_each_sample(actual.shape, [&](int x, int y, int channel) {
    const double wanted = expected.pixel(x, y)[channel];
    const double difference = std::abs(actual.pixel(x, y)[channel] - wanted);
    error = std::isnan(difference) ? kInfinity : std::max(error, difference);
    peak = std::max(peak, std::abs(wanted));
  });
  return error / peak;
}

float minimum(ConstView image) {
  float least = std::numeric_limits<float>::infinity();
  for_each_sample(image.shape,
                  [&](int x, int y, int channel) { least = std::min(least, image.pixel(x, y)[channel]); });
  return least;
}

double sum(ConstView image) {
  double total = 0;
  for_each_sample(image.shape, [&](int x, int y, int channel) { total += image.pixel(x, y)[channel]; });
  return total;
}

void for_each_vector_target(const std::function<void()>& test) {
  for (int target = 0; target <= static_cast<int>(cpu::best_vector_target()); ++target) {
    cpu::pin_vector_target(static_cast<cpu::VectorTarget>(target));
    test();
  }
}

}  // namespace pyrblur::testing
