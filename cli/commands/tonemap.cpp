#include "core/ops/tonemap.h"
#include <fmt/core.h>
#include "cli/commands/step.h"
#include "cli/log.h"

namespace pyrblur::cli {
namespace {

using ops::ToneOperator;

class TonemapCommand final : public Step {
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
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    recipe.default_format = io::find_format("png");
  }

  Maker operations(const Request& request) const override {
    ops::ToneSettings tone = tone_;
    tone.report = [name = request.files.name](const Exposure& used) {
      log::detail(
          fmt::format("{}: --fixed-exposure {:.6g} --compress {:.6g}", name, used.key, used.compression));
    };
    return always(ops::tonemap(tone));
  }

 private:
  ops::ToneSettings tone_;
};

}  // namespace

std::unique_ptr<Command> tonemap_command() { return std::make_unique<TonemapCommand>(); }

}  // namespace pyrblur::cli
