#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_nodes.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/blur/variable_blur.h"
#include "core/ops/common/side_plane.h"
#include "core/ops/convolve/kernel_nodes.h"
#include "core/ops/convolve/shapes.h"
#include "core/ops/fill/inpaint.h"

namespace pyrblur::ops {
namespace {

// Enlarges the canvas to hold a blur. A picture without alpha gets one, which is 0 in the new margin.
NodePtr grown(const NodePtr& input, const BlurSpec& spec) {
  const auto margin = [](double sigma) { return static_cast<int>(std::ceil(kGrowSigmas * sigma)); };
  const auto [x, y] =
      spec.levels ? blur_radius(spec) : PerAxis<int>{margin(spec.sigma.x), margin(spec.sigma.y)};
  Picture picture = input->picture;
  const Window canvas = picture.canvas();
  const Window window =
      bounding_window(canvas, {canvas.x - x, canvas.y - y, canvas.width + 2 * x, canvas.height + 2 * y});
  const NodePtr padded = graph::reframed(input, window);
  const PerAxis<Range> opaque{columns_in(window, picture.data), rows_in(window, picture.data)};
  picture.display = picture.data = window;
  if (picture.layers.front().alpha >= 0 || picture.has_channel("A"))
    return std::make_shared<graph::RelabelNode>(padded, picture, window);

  const int channels = picture.channel_count();
  picture.channels.emplace_back("A");
  for (Layer& layer : picture.layers) layer.alpha = layer.alpha < 0 ? channels : layer.alpha;
  return graph::pointwise(padded, picture, [=](const graph::PixelRun& run) {
    float* result = run.result;
    for (int at = 0; at < run.count(); ++at) {
      result = std::copy_n(run.first + 1L * at * channels, channels, result);
      *result++ = within(opaque.x, run.columns.first + at) && within(opaque.y, run.y) ? 1 : 0;
    }
  });
}

// People hide faces with a map. A black map does nothing, and nor does a label image of 0 and 1 out of 255.
void warn_if_idle(const Job& job, const std::string& name, double sigma, ConstView map) {
  constexpr double kVisibleSigma = 0.5;
  constexpr double kLeastMeant = 0.02;
  const double most = greatest_map_value(map);
  if (sigma == 0 || most >= 1 || (most >= kLeastMeant && most * sigma >= kVisibleSigma)) return;
  job.host.warn(
      {fmt::format("the map {} is at most {:.2g}, where white is 1, so next to nothing is blurred: sigma "
                   "stays within {:.2g}",
                   name, most, most * sigma)});
}

class BlurOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "blur",
            .rank = 0,
            .summary = "Blur images in linear light, at any width",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur photo.jpg -o soft.jpg --sigma 40",
                         "pyrblur renders/ -r -o blurred/ --sigma 1.5% --format exr",
                         "pyrblur 'shot.####.exr' --frames 1001-1240 -o 'out/shot.####.exr' --levels 4.5"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Blur");
    blur_.declare_size(parameters);
    blur_.declare_method(parameters);
    blur_.edge.declare(parameters);
    declare_angle(parameters, "a blur such as 20x2", angle_);
    parameters.image("--map", "MAP", "Multiply the size at each pixel by this image's value", map_);
    parameters.real("--sigma-z", "S", "Also blur across the pages of a stack or volume", sigma_z_, 0,
                    kMaxSigma);
    parameters.flag("--grow", "Enlarge the canvas to hold the blur", grows_);
  }

  Traits traits() const override {
    return {.masking = grows_ ? Traits::Masking::none : Traits::Masking::mixes,
            .cpu_only_cause = blur_.cpu_only_cause()};
  }

  void check(const Environment& /*environment*/) override {
    if (sigma_z_ > 0 && !blur_.has_size())
      throw UsageError("--sigma-z needs a size within the pages too; --sigma 0 blurs only across them");
    const BlurSpec spec = blur_.check();
    if (sigma_z_ > 0) validate_across_pages(spec, sigma_z_);
    if (grows_ && (spec.is_on_sphere() || (spec.edge != BlurSpec().edge && spec.edge != kZeroEdges)))
      throw UsageError("with --grow, what lies beyond the border is transparent; leave out --edge");
    const auto require_flat_gaussian = [&](const std::string& option) {
      if (spec.filter || spec.method != Method::pyramid)
        throw UsageError(option + " works only with the gaussian filter and the pyramid method");
      blur_.edge.require_flat(option);
    };
    if (angle_ != 0) require_flat_gaussian("--angle");
    if (angle_ != 0 && (!map_.text.empty() || sigma_z_ > 0))
      throw UsageError("--angle goes with neither --map nor --sigma-z");
    if (map_.text.empty()) return;
    if (sigma_z_ > 0) throw UsageError("give --map or --sigma-z, not both");
    if (grows_) throw UsageError("give --map or --grow, not both");
    require_flat_gaussian("--map");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    if (map_.index) return {by_map(input, context)};
    const Picture& picture = input->picture;
    BlurSpec spec = blur_.on(picture, context);
    if (spec.is_identity() && sigma_z_ == 0) return {input};
    const bool is_slanted = std::fmod(angle_, 90) != 0 && spec.sigma.x != spec.sigma.y;
    if (grows_ || is_slanted) {
      blur_.edge.warn_if_sphere(picture, context.job);
    } else {
      spec = blur_.following_tag(picture, context);
    }
    if (grows_) spec.edge = kZeroEdges;
    if (is_slanted) return {slanted(spec, context)};
    if (std::fmod(angle_, 180) != 0) std::swap(spec.sigma.x, spec.sigma.y);

    if (sigma_z_ > 0) {
      const auto page = [this, spec](const Context& other) {
        return graph::over_canvas(samples(spec, other));
      };
      return {blurred_across_pages(page, spec, sigma_z_, context)};
    }
    const NodePtr source = samples(spec, context);
    const Average average(graph::reframed(source, blur_canvas(source->picture, spec)), context.mask, context);
    const NodePtr result = average.normalised(blurred(average.weighted(), spec, context.job));
    result->picture.data = blurred_window(source->picture, spec);
    return {result};
  }

 private:
  static constexpr PerAxis<Edge> kZeroEdges{Edge::zero, Edge::zero};

  NodePtr samples(const BlurSpec& spec, const Context& context) const {
    if (!grows_) return context.unfilled;
    NodePtr result = grown(context.unfilled, spec);
    context.job.require_allowed_size(result->window);
    return result;
  }

  NodePtr slanted(BlurSpec spec, const Context& context) const {
    const int orientation = context.unfilled->picture.orientation;
    const BlurSpec displayed = upright_spec(spec, orientation);
    const PerAxis<double> spread = rotated_sigmas(displayed.sigma, angle_);
    spec.sigma = to_stored_axes(spread, orientation);
    require_room_for_kernel({kRotatedCutoffSigmas * spread.x, kRotatedCutoffSigmas * spread.y}, context.job);
    return kernel_average(samples(spec, context), rotated_gaussian(displayed.sigma, angle_), displayed.edge,
                          context);
  }

  NodePtr by_map(const NodePtr& input, const Context& context) const {
    const Job& job = context.job;
    const BlurSpec spec = blur_.on(input->picture, context);
    blur_.edge.warn_if_sphere(input->picture, job);
    const std::string name = context.image(map_).name;
    const SidePlane plane(context.image(map_), input->picture, context);
    // A map that is one pixel wide or high is a gradient, and has no shape of its own.
    if (!plane.has_same_shape() && plane.size().x > 1 && plane.size().y > 1) {
      job.host.warn({fmt::format(
          "the map {} has {}x{} pixels, and is stretched over a picture that is displayed as {}x{}", name,
          plane.size().x, plane.size().y, plane.picture_size().x, plane.picture_size().y)});
    }
    const Average average(graph::over_canvas(input), context.mask, context);
    const std::size_t bytes =
        plane.bytes() + blur_by_map_bytes(job.backend, spec.sigma, average.weighted()->shape());
    return average.normalised(
        graph::draw(average.weighted(), bytes, [=, &job](ConstView image, RowSink& sink) {
          Image map = plane.read();
          fill_nonfinite(map.view());
          warn_if_idle(job, name, std::max(spec.sigma.x, spec.sigma.y), map);
          blur_by_map(job.backend, spec.sigma, spec.edge, image, map, sink);
        }));
  }

  BlurParameters blur_;
  double angle_ = 0;
  ImageArgument map_;
  double sigma_z_ = 0;
  bool grows_ = false;
};

}  // namespace

std::unique_ptr<Operation> make_blur() { return std::make_unique<BlurOperation>(); }

}  // namespace pyrblur::ops
