#include "cli/commands/kernel_options.h"
#include "cli/commands/step.h"
#include "core/ops/convolve/convolve_operation.h"

namespace pyrblur::cli {
namespace {

class MotionCommand final : public Step {
 public:
  About about() const override {
    return {.name = "motion",
            .summary = "Blur along a line, as a moving camera does",
            .usage = "INPUT... -o OUTPUT --length L [OPTION...]",
            .examples = {"pyrblur motion photo.jpg -o streaked.jpg --length 80 --angle 20"}};
  }

  void declare(Options& options) override {
    options.group("Motion");
    options
        .custom("--length", "L", "From one end of the line to the other: 80 or 5%",
                [this](const std::string& text) { length_ = parse_length(text); })
        .common();
    declare_angle(options, "the line from level", angle_).common();
    declare_flat_edge(options, edge_);
  }

  void check(batch::Recipe&, const batch::Settings&) override {
    if (!length_) throw UsageError("no length given; add one such as --length 80");
  }

  Maker operations(const Request&) const override {
    return always(ops::motion(length_.value(), angle_, edge_));
  }

 private:
  std::optional<ops::Length> length_;
  double angle_ = 0;
  PerAxis<Edge> edge_;
};

}  // namespace

std::unique_ptr<Command> motion_command() { return std::make_unique<MotionCommand>(); }

}  // namespace pyrblur::cli
