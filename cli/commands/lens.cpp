#include "cli/commands/kernel_options.h"
#include "cli/commands/step.h"
#include "core/ops/convolve/convolve_operation.h"

namespace pyrblur::cli {
namespace {

class LensCommand final : public Step {
 public:
  About about() const override {
    return {.name = "lens",
            .summary = "Blur as a lens out of focus does, so that lamps become discs",
            .usage = "INPUT... -o OUTPUT --radius R [OPTION...]",
            .examples = {"pyrblur lens scene.exr -o bokeh.exr --radius 1.5% --blades 6 --angle 10"}};
  }

  void declare(Options& options) override {
    options.group("Lens");
    options
        .custom("--radius", "R", "Of the disc, or to a corner: 20 or 1.5%",
                [this](const std::string& text) { radius_ = parse_length(text); })
        .common();
    options
        .integer("--blades", "N", "Make a polygon with this many sides, not a disc", blades_, 3,
                 ops::kMostBlades)
        .common();
    declare_angle(options, "a corner from the right", angle_).common();
    declare_flat_edge(options, edge_);
  }

  void check(batch::Recipe&, const batch::Settings&) override {
    if (!radius_) throw UsageError("no radius given; add one such as --radius 20");
  }

  Maker operations(const Request&) const override {
    return always(ops::lens(radius_.value(), blades_, angle_, edge_));
  }

 private:
  std::optional<ops::Length> radius_;
  int blades_ = 0;
  double angle_ = 0;
  PerAxis<Edge> edge_;
};

}  // namespace

std::unique_ptr<Command> lens_command() { return std::make_unique<LensCommand>(); }

}  // namespace pyrblur::cli
