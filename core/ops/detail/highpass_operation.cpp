#include <algorithm>
#include <cfloat>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_nodes.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/colour_nodes.h"
#include "core/ops/detail/local_mean.h"

namespace pyrblur::ops {
namespace {

// Returns the mean of each channel, weighted by alpha.
std::vector<float> channel_means(ConstView image, std::span<const int> alphas) {
  const int channels = image.shape.channels;
  std::vector<double> sums(channels);
  for (int y = 0; y < image.shape.height; ++y) {
    for (const float* pixel = image.row(y); pixel < image.pixel(image.shape.width, y); pixel += channels) {
      for (int c = 0; c < channels; ++c) sums[c] += pixel[c];
    }
  }
  std::vector<float> means(channels);
  for (int c = 0; c < channels; ++c) {
    const double weight = alphas[c] >= 0 ? sums[alphas[c]] : static_cast<double>(image.shape.pixels());
    means[c] = weight > 0 ? static_cast<float>(sums[c] / weight) : 0;
  }
  return means;
}

// Calls `colour(channel, own, mean, alpha)` for each sample but alpha, and puts the result in place of the
// mean.
void combine(const Picture& picture, std::span<const int> alphas, const float* input, float* means, int count,
             const auto& colour) {
  const int channels = static_cast<int>(alphas.size());
  weigh_means_by_alpha(input, means, count, channels, picture.layers);
  for (int x = 0; x < count; ++x, input += channels, means += channels) {
    for (int c = 0; c < channels; ++c) {
      if (alphas[c] != c)
        means[c] =
            std::min(std::max(colour(c, input[c], means[c], alphas[c] >= 0 ? input[alphas[c]] : 1), -FLT_MAX),
                     FLT_MAX);
    }
  }
}

NodePtr difference_from_blur(const NodePtr& input, const BlurSpec& spec, const Job& job) {
  const NodePtr sharp = graph::over_canvas(as_stored_values(input));
  Picture picture = sharp->picture;
  picture.data = sharp->window;
  picture.values = Picture::Values::differences;
  if (picture.units == Picture::Units::same) picture.units = Picture::Units::difference;
  picture.overshoots = true;
  return graph::pointwise(
      blurred(sharp, spec, job), sharp, picture,
      [picture, alphas = picture.alpha_of_each_channel()](const graph::PixelRun& run) {
        std::copy_n(run.first, 1L * run.count() * picture.channel_count(), run.result);
        combine(picture, alphas, run.second, run.result, run.count(),
                [](int /*channel*/, float own, float mean, float /*alpha*/) { return own - mean; });
      });
}

// Evens out the lighting: each channel is divided by its blur, and multiplied by its mean.
NodePtr flat_field(const NodePtr& input, const BlurSpec& spec, Backend& backend) {
  const NodePtr source = graph::over_canvas(input);
  return graph::draw(source, blur_bytes(backend, spec, source->shape()),
                     [spec, &backend, picture = input->picture](ConstView image, RowSink& sink) {
                       const std::vector<int> alphas = picture.alpha_of_each_channel();
                       const std::vector<float> overall = channel_means(image, alphas);
                       const auto evened = [&](int c, float own, float mean, float alpha) {
                         // Where there is no light at all, there is nothing to even out.
                         return std::abs(mean) > FLT_MIN ? own / mean * overall[c] * alpha : own;
                       };
                       ViewSource rows(image);
                       FunctionSink divide(
                           [&](int y, Range columns, float* pixels) {
                             combine(picture, alphas, image.pixel(columns.first, y), pixels, columns.size(),
                                     evened);
                             sink.write(y, columns, pixels);
                           },
                           &sink);
                       blur(backend, spec, rows, divide);
                     });
}

class HighpassOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "highpass",
            .rank = 60,
            .summary = "Keep only the detail, or even out the lighting",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur highpass texture.png -o detail.png -s 12",
                         "pyrblur highpass scan.tif -o even.tif -s 5% --divide"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("High pass");
    blur_.declare_size(parameters, "what is taken out");
    parameters.flag("--divide", "Divide by the blur and keep the mean, as a flat field does", divides_)
        .common();
    blur_.edge.declare(parameters);
  }

  Traits traits() const override { return {.wants_stored_values = !divides_}; }

  void check(const Environment& /*environment*/) override { blur_.check(); }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const BlurSpec spec = blur_.following_tag(input->picture, context);
    return {divides_ ? flat_field(input, spec, context.job.backend)
                     : difference_from_blur(input, spec, context.job)};
  }

 private:
  BlurParameters blur_;
  bool divides_ = false;
};

}  // namespace

std::unique_ptr<Operation> make_highpass() { return std::make_unique<HighpassOperation>(); }

}  // namespace pyrblur::ops
