#include "core/effects/split.h"

#include "cli/commands/blur_options.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"

namespace pyrblur::cli {
namespace {

class SplitCommand final : public Command {
 public:
  About about() const override {
    return {.name = "split",
            .summary = "Split images into base and detail layers, for tone mapping",
            .usage = "INPUT... -s SIGMA --base OUTPUT --detail OUTPUT [OPTION...]",
            .examples = {"pyrblur split scene.exr -s 2% --edge-aware --base base.exr --detail detail.exr",
                         "pyrblur split renders/ -s 8 -s 32 --base 'base/{stem}_{size}.exr'"}};
  }

  void declare(Options& options) override {
    options.group("Layers");
    options.text("--base", "OUTPUT", "Where the smoothed luminance goes: a file, folder or template", base_)
        .path()
        .common();
    options.text("--detail", "OUTPUT", "Where the colour divided by the base goes", detail_).path().common();
    options.flag("--edge-aware", "Keep strong edges in the base", edge_aware_).common();
    options.real("--edge-stops", "STOPS", "The variation from which --edge-aware sees an edge (1)",
                 edge_stops_, 0.01, 100);
    blur_.declare_size(options, "the smoothing");
    blur_.declare_edge(options);
    settings_.declare(options, false);
  }

  ExitCode run() override {
    if (edge_stops_ && !edge_aware_) throw UsageError("--edge-stops needs --edge-aware");
    batch::Recipe recipe{
        .targets = {{"--base", base_}, {"--detail", detail_}}, .default_format = "exr", .lossless = true};
    blur_.apply_to(recipe);
    recipe.process = [this](batch::Job& job) { process(job); };
    return batch::run(settings_, recipe);
  }

 private:
  static constexpr int kBase = 0;  // among the targets

  // Outputs come by size, so the base of one serves its detail next, and the luminance serves every size.
  struct Shared {
    int part = -1;
    int size = -1;
    LogLuminance luminance;
    Image base;
  };

  void process(batch::Job& job) const {
    Shared shared;
    const auto plan = [&](int index, const batch::Output& output) {
      const io::Part& part = job.input().parts()[index];
      const SplitSettings settings{blur_.spec(output.size, part), edge_aware_,
                                   edge_stops_.value_or(SplitSettings().edge_stops)};
      const bool is_base = output.target == kBase;
      Rendering rendering = whole_part(job, index);
      rendering.layout.depth = SampleType::f32;
      if (is_base) rendering.layout.channels = {"Y"};
      rendering.bytes = split_bytes(job.backend(), settings, shape_of(part, rendering.canvas));
      rendering.draw = [&, settings, index, is_base, size = output.size](ConstView picture, RowSink& sink) {
        if (shared.part != index) {
          shared = {index};
          shared.luminance = log_luminance(picture, part.layers.front());
        }
        if (std::exchange(shared.size, size) != size) {
          shared.base = {};
          shared.base = base_layer(job.backend(), settings, shared.luminance);
        }
        if (is_base) return write_all(shared.base, sink);
        write_detail(picture, part.layers, shared.base, sink);
      };
      return rendering;
    };
    render_parts(job, plan, [&](const batch::Output& output) {
      return output.target != kBase && can_tell_data_parts(job, output);
    });
  }

  std::string base_;
  std::string detail_;
  bool edge_aware_ = false;
  std::optional<double> edge_stops_;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> split_command() { return std::make_unique<SplitCommand>(); }

}  // namespace pyrblur::cli
