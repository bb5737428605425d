#include "core/analysis/response.h"

#include <fmt/format.h>

#include <cmath>

#include "core/engine/plan/kernel.h"
#include "core/ops/blur/blur.h"

namespace pyrblur {
namespace {

// The paper takes the limit of infinitely many levels. Eight agree with it to the digits that it prints.
constexpr double kLevels = 8;
constexpr double kGaussianSigma = 512;

// Returns the width of a pixel of the coarsest level, in pixels of the image. The Gaussian's grid depends on
// the length that it has to divide.
double coarsest_pixel(const BlurSpec& spec, int length) {
  if (spec.filter) return std::exp2(kLevels);
  int samples = length;
  for (const Pass& pass : plan_blur(spec, length, 1).passes)
    samples = std::min(samples, pass.x.output_length);
  return static_cast<double>(length) / samples;
}

void summarise(Response& response) {
  const std::size_t samples = response.phases[0].size();
  const auto count = static_cast<double>(response.phases.size());
  response.average.assign(samples, 0);
  for (const Response::Curve& curve : response.phases) {
    for (std::size_t at = 0; at < samples; ++at) response.average[at] += curve[at] / count;
  }
  double everywhere = 0;
  double at_point = 0;
  for (const Response::Curve& curve : response.phases) {
    for (std::size_t at = 0; at < samples; ++at) everywhere += std::pow(curve[at] - response.average[at], 2);
    at_point += std::pow(curve[samples / 2] - response.average[samples / 2], 2);
  }
  response.epsilon = std::sqrt(everywhere * response.step / count);
  response.epsilon0 = std::sqrt(at_point / count);
  response.sigma = std::sqrt(std::max(variance(response.average), 0.0) * std::pow(response.step, 3));
}

}  // namespace

Response measure_response(const std::optional<PaperFilter>& filter) {
  const BlurSpec spec = filter ? BlurSpec{.filter = filter, .levels = PerAxis<double>{kLevels, 0}}
                               : BlurSpec{.sigma = {kGaussianSigma, 0}};
  const int radius = blur_radius(spec).x;
  const int length = 4 * radius + 1024;
  const double pixel = coarsest_pixel(spec, length);

  // Each row holds the point at another position. The first is on the centre of a coarse pixel.
  Image points = Image::filled({length, static_cast<int>(std::lround(pixel)), 1}, 0);
  const double offset = filter && filter->analysis.terms[0].kernel.size() % 2 == 1 ? 0 : 0.5;
  const int first = static_cast<int>((std::floor(2 * radius / pixel) + offset) * pixel);
  for (int y = 0; y < points.height(); ++y) points.row(y)[first + y] = static_cast<float>(pixel);
  const Image blurred = blur(cpu_backend(), spec, points);

  Response response{.step = 1 / pixel};
  for (int y = 0; y < blurred.height(); ++y) {
    const float* centre = blurred.row(y) + first + y;
    response.phases.emplace_back(centre - radius, centre + radius + 1);
  }
  summarise(response);
  return response;
}

AnalysisFilter best_four_tap_kernel(const SynthesisFilter& synthesis) {
  // The weights are in thousandths, so that the filter's name states its kernel exactly.
  const auto kernel = [](int outer) {
    return find_analysis_filter(fmt::format("{0},{1},{1},{0}", outer, 500 - outer));
  };
  const auto epsilon = [&](int outer) {
    return measure_response(PaperFilter{kernel(outer), synthesis}).epsilon;
  };
  // Epsilon falls and then rises as the outer weight grows, so bisect on its slope.
  int low = 0;
  for (int high = 375; low < high;) {
    const int middle = (low + high) / 2;
    if (epsilon(middle) <= epsilon(middle + 1))
      high = middle;
    else
      low = middle + 1;
  }
  return kernel(low);
}

}  // namespace pyrblur
