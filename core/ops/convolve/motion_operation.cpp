#include "core/ops/common/edge_parameter.h"
#include "core/ops/convolve/kernel_nodes.h"
#include "core/ops/convolve/shapes.h"

namespace pyrblur::ops {
namespace {

class MotionOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "motion",
            .rank = 20,
            .summary = "Blur along a line, as a moving camera does",
            .usage = "INPUT... -o OUTPUT --length L [OPTION...]",
            .examples = {"pyrblur motion photo.jpg -o streaked.jpg --length 80 --angle 20"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Motion");
    parameters.length("--length", "L", "From one end of the line to the other: 80 or 5%", length_).common();
    declare_angle(parameters, "the line from level", angle_).common();
    edge_.declare_flat(parameters);
  }

  void check(const Environment& /*environment*/) override {
    if (!length_) throw UsageError("no length given; add one such as --length 80");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const double length = length_.value().on(input->picture);
    if (length == 0) return {input};
    require_room_for_kernel(rotated_sigmas({length / 2, 0}, angle_), context.job);
    edge_.warn_if_sphere(input->picture, context.job);
    return {kernel_average(context.unfilled, streak(length, angle_), edge_.rule().edge, context)};
  }

 private:
  std::optional<Length> length_;
  double angle_ = 0;
  EdgeParameter edge_;
};

}  // namespace

std::unique_ptr<Operation> make_motion() { return std::make_unique<MotionOperation>(); }

}  // namespace pyrblur::ops
