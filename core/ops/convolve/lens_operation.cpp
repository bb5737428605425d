#include "core/ops/common/edge_parameter.h"
#include "core/ops/convolve/kernel_nodes.h"
#include "core/ops/convolve/shapes.h"

namespace pyrblur::ops {
namespace {

class LensOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "lens",
            .rank = 10,
            .summary = "Blur as a lens out of focus does, so that lamps become discs",
            .usage = "INPUT... -o OUTPUT --radius R [OPTION...]",
            .examples = {"pyrblur lens scene.exr -o bokeh.exr --radius 1.5% --blades 6 --angle 10"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Lens");
    parameters.length("--radius", "R", "Of the disc, or to a corner: 20 or 1.5%", radius_).common();
    parameters
        .integer("--blades", "N", "Make a polygon with this many sides, not a disc", blades_, 3, kMostBlades)
        .common();
    declare_angle(parameters, "a corner from the right", angle_).common();
    edge_.declare_flat(parameters);
  }

  void check(const Environment& /*environment*/) override {
    if (!radius_) throw UsageError("no radius given; add one such as --radius 20");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const double radius = radius_.value().on(input->picture);
    if (radius == 0) return {input};
    require_room_for_kernel({radius, radius}, context.job);
    edge_.warn_if_sphere(input->picture, context.job);
    return {kernel_average(context.unfilled, aperture({radius, radius}, blades_, angle_), edge_.rule().edge,
                           context)};
  }

 private:
  std::optional<Length> radius_;
  int blades_ = 0;  // The aperture is a disc if this is 0.
  double angle_ = 0;
  EdgeParameter edge_;
};

}  // namespace

std::unique_ptr<Operation> make_lens() { return std::make_unique<LensOperation>(); }

}  // namespace pyrblur::ops
