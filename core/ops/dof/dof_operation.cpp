#include "core/ops/dof/dof_operation.h"

#include "core/ops/blur/blur_windows.h"
#include "core/ops/dof/depth_layers.h"
#include "core/ops/dof/layer_blur.h"

namespace pyrblur::ops {

Operation depth_of_field(const DepthOfField& settings) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    ThinLens lens{Blur{settings.size}.on(picture).sigma, settings.focus, 0, settings.blades,
                  picture.orientation};
    lens.most_sigma =
        settings.most_sigma ? std::min(settings.most_sigma->on(picture), kMaxSigma) : lens.larger_sigma();
    warn_if_sphere(picture, {}, context.job);
    const DepthPlane depth = depth_plane(settings.depth, lens.focus > 0, picture, context);
    Backend& backend = context.backend();
    Stage stage = Stage::drawing(
        picture, [=, &backend](Shape shape) { return depth.bytes + lens_bytes(backend, lens, shape); },
        [=, &backend](ConstView image, RowSink& sink) {
          draw_through_lens(backend, lens, image, depth.read(), sink);
        });
    stage.output.data =
        window_within_reach(picture, LayerBlur::support_radius(lens, layer_defocus(lens).back()), {});
    return {stage};
  }};
}

}  // namespace pyrblur::ops
