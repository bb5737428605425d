#include "core/effects/glow.h"

#include "cli/commands/blur_options.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"

namespace pyrblur::cli {
namespace {

// Integer pixels end at 1, which then glows in full.
constexpr double kIntegerThreshold = 0.5;

class GlowCommand final : public Command {
 public:
  About about() const override {
    return {.name = "glow",
            .summary = "Add bloom around highlights",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur glow scene.exr -o bloom.exr -s 1% --threshold 2 --strength 0.1"}};
  }

  void declare(Options& options) override {
    options.group("Glow");
    blur_.declare_size(options, "the glow's core");
    options
        .real("--threshold", "T", "Linear light from which a colour glows (1; 0.5 for integer pixels)",
              threshold_, 0, 1e30)
        .common();
    options
        .real("--strength", "K", "The share of a highlight's light that is added (0.25)", strength_, 0, 1e6)
        .common();
    blur_.declare_edge(options);
    settings_.declare(options);
  }

  ExitCode run() override {
    if (blur_.edge_rule().latlong)
      throw UsageError("glow has no --edge latlong; wrap:mirror avoids the seam");
    batch::Recipe recipe{.process = [this](batch::Job& job) { process(job); }};
    blur_.apply_to(recipe);
    return batch::run(settings_, recipe);
  }

 private:
  void process(batch::Job& job) const {
    render_parts(job, [&](int index, const batch::Output& output) {
      const io::Part& part = job.input().parts()[index];
      BlurSpec spec = blur_.spec(output.size, part);
      const double threshold =
          threshold_.value_or(part.is_float ? GlowSettings().threshold : kIntegerThreshold);
      const GlowSettings settings{spec.sigma, spec.edge, threshold, strength_};
      spec.sigma = {spec.sigma.x * kGlowScales.back(), spec.sigma.y * kGlowScales.back()};

      Rendering rendering = whole_part(job, index);
      rendering.layout.data = blurred_window(part, spec);
      rendering.bytes = glow_bytes(job.backend(), settings, shape_of(part, rendering.canvas));
      rendering.draw = [&, settings](ConstView picture, RowSink& sink) {
        glow(job.backend(), settings, picture, part.layers, sink);
      };
      return rendering;
    });
  }

  std::optional<double> threshold_;
  double strength_ = GlowSettings().strength;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> glow_command() { return std::make_unique<GlowCommand>(); }

}  // namespace pyrblur::cli
