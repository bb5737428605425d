#include "core/effects/tonemap.h"

#include <fmt/core.h>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "cli/log.h"

namespace pyrblur::cli {
namespace {

// Without the layer's name, since the output has no other layer.
std::vector<std::string> display_channels(const io::Part& part) {
  const Layer& layer = part.layers.front();
  std::vector<std::string> names;
  for (const int channel : layer.colour) {
    const std::string& name = part.channels[channel];
    names.push_back(layer.colour.size() == 1 ? "Y" : name.substr(name.rfind('.') + 1));
  }
  if (layer.alpha >= 0) names.emplace_back("A");
  return names;
}

class TonemapCommand final : public Command {
 public:
  About about() const override {
    return {
        .name = "tonemap",
        .summary = "Make display images from HDR",
        .usage = "INPUT... -o OUTPUT [OPTION...]",
        .examples = {
            "pyrblur tonemap scene.exr -o scene.png",
            "pyrblur tonemap 'shot.####.exr' --frames 1-240 -o 'out/shot.####.jpg' --fixed-exposure 0.18"}};
  }

  void declare(Options& options) override {
    options.group("Tone");
    options
        .choice("--operator", "NAME", "How local contrast is kept (laplacian)", tone_.tone_operator,
                {{"laplacian", ToneOperator::laplacian},
                 {"base-detail", ToneOperator::base_detail},
                 {"reinhard", ToneOperator::reinhard}})
        .common();
    options.real("--exposure", "STOPS", "Brighter, or if negative darker (0)", tone_.stops, -30, 30).common();
    options
        .real("--compress", "C", "0 keeps the contrast of large areas, 1 removes it (metered)",
              tone_.compression, 0, 1)
        .common();
    options.real("--detail", "D", "Scales local contrast (1)", tone_.detail, 0, 10).common();
    options.real("--saturation", "S", "0 is grey (1)", tone_.saturation, 0, 10).common();
    options
        .real("--fixed-exposure", "KEY", "Meter nothing: this luminance is middle grey in every frame",
              tone_.key, 1e-20, 1e20)
        .common();
    settings_.declare(options);
  }

  ExitCode run() override {
    return batch::run(settings_,
                      {.default_format = "png", .process = [this](batch::Job& job) { process(job); }});
  }

 private:
  void process(batch::Job& job) const {
    const auto plan = [&](int index, const batch::Output&) {
      const io::Part& part = job.input().parts()[index];
      Rendering rendering{part.display, {index, part.display, part.display}};
      rendering.layout.channels = display_channels(part);
      rendering.layout.depth = SampleType::u8;
      rendering.bytes = tonemap_bytes(job.backend(), tone_, shape_of(part, part.display));
      rendering.draw = [&](ConstView picture, RowSink& sink) {
        const Exposure used = tonemap(job.backend(), tone_, picture, part.layers.front(), sink);
        log::detail(fmt::format("{}: --fixed-exposure {:.6g} --compress {:.6g}", job.input_name(), used.key,
                                used.compression));
      };
      return rendering;
    };
    render_parts(job, plan, [](const batch::Output&) { return false; });
  }

  ToneSettings tone_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> tonemap_command() { return std::make_unique<TonemapCommand>(); }

}  // namespace pyrblur::cli
