// Depth of field by a thin lens: a pixel at distance z is blurred by sigma * |1 - focus / z|, up to a cap.

#include <fmt/format.h>

#include <algorithm>

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/blur/blur_windows.h"
#include "core/ops/convolve/kernel_nodes.h"
#include "core/ops/dof/depth_layers.h"
#include "core/ops/dof/depth_plane.h"
#include "core/ops/dof/layer_blur.h"

namespace pyrblur::ops {
namespace {

// Returns the number of blades, which is 0 for a disc, or nothing for a Gaussian.
std::optional<int> parse_aperture(const std::string& text) try {
  if (lower_case(text) == "gaussian") return std::nullopt;
  return lower_case(text) == "disc" ? 0 : static_cast<int>(parse_integer(text, 3, kMostBlades));
} catch (const UsageError&) {
  throw UsageError(
      fmt::format("'{}' is not gaussian, disc or a number of blades from 3 to {}", text, kMostBlades));
}

class DofOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "dof",
            .rank = 140,
            .summary = "Add depth of field from a depth channel or file",
            .usage = "INPUT... -o OUTPUT -s SIGMA --focus Z [--depth-map FILE|CHANNEL] [OPTION...]",
            .examples = {"pyrblur dof scene.exr -o lens.exr -s 8 --depth-map Z --focus 4.5"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Lens");
    blur_.declare_size(parameters, "the blur at infinity");
    parameters
        .image("--depth-map", "FILE|CHANNEL", "Each pixel's distance (the channel Z, or one like Depth.Z)",
               depth_)
        .common();
    parameters.real("--focus", "Z", "The distance that is sharp, in the depth map's units", focus_, 0, 1e30)
        .common();
    parameters
        .length("--max-sigma", "M", "The cap on sigma; raise it to blur a near foreground fully (S)",
                most_sigma_)
        .common();
    parameters
        .custom("--aperture", "A",
                "The shape of highlights: gaussian, disc, or a number of blades (gaussian)",
                [this](const std::string& text) { blades_ = parse_aperture(text); })
        .suggest({"gaussian", "disc", "6"})
        .common();
  }

  void check(const Environment& /*environment*/) override {
    if (!focus_) throw UsageError("no focus given; add the distance that is sharp, such as --focus 4.5");
    blur_.check();
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    Picture picture = input->picture;
    // The lens works on the upright picture, so its sigmas are along the displayed axes.
    ThinLens lens{to_stored_axes(blur_.on(picture, context).sigma, picture.orientation), focus_.value(), 0,
                  blades_};
    lens.most_sigma = most_sigma_ ? std::min(most_sigma_->on(picture), kMaxSigma) : lens.larger_sigma();
    blur_.edge.warn_if_sphere(picture, context.job);

    const DepthPlane depth = depth_plane(depth_, lens.focus > 0, picture, context);
    const NodePtr source = graph::upright(graph::over_canvas(input));
    Backend& backend = context.job.backend;
    const std::size_t turned_depth =
        picture.orientation == 1 ? 0 : source->shape().with_channels(1).float_bytes();
    const NodePtr result = graph::draw(
        source, depth.bytes + turned_depth + lens_bytes(backend, lens, source->shape()),
        [lens, depth, &backend, orientation = picture.orientation](ConstView image, RowSink& sink) {
          draw_through_lens(backend, lens, image, reorient(depth.read(), orientation, 1), sink);
        });
    const PerAxis<int> radius = LayerBlur::support_radius(lens, layer_defocus(lens).back());
    picture.data = window_within_radius(picture, to_stored_axes(radius, picture.orientation), {});
    return {graph::as_stored(result, picture, input->picture.canvas())};
  }

 private:
  BlurParameters blur_;
  ImageArgument depth_{.may_name_channel = true};
  std::optional<double> focus_;
  std::optional<Length> most_sigma_;
  std::optional<int> blades_;
};

}  // namespace

std::unique_ptr<Operation> make_dof() { return std::make_unique<DofOperation>(); }

}  // namespace pyrblur::ops
