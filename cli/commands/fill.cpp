#include "core/effects/fill.h"

#include <fmt/core.h>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "cli/commands/side_plane.h"

namespace pyrblur::cli {
namespace {

class FillCommand final : public Command {
 public:
  About about() const override {
    return {.name = "fill",
            .summary = "Inpaint transparent or masked pixels",
            .usage = "INPUT... -o OUTPUT [--mask MASK] [OPTION...]",
            .examples = {"pyrblur fill cutout.png -o filled.png",
                         "pyrblur fill photo.jpg --mask dust.png -o clean.jpg"}};
  }

  void declare(Options& options) override {
    options.group("Fill");
    options.text("--mask", "MASK", "Fill where this image is white, rather than where alpha is 0", mask_)
        .path()
        .common();
    settings_.declare(options);
  }

  ExitCode run() override {
    return batch::run(settings_, {.side_inputs = {{"--mask", mask_}}, .process = [this](batch::Job& job) {
                                    render_parts(job, DataParts::copy, [&](int part, const batch::Output&) {
                                      return plan(job, part);
                                    });
                                  }});
  }

 private:
  Rendering plan(batch::Job& job, int index) const {
    const io::Part& part = job.input().parts()[index];
    const int alpha = part.layers.front().alpha;
    Rendering rendering = whole_part(job, index);
    rendering.bytes = fill_bytes(job.backend(), shape_of(part, rendering.canvas));
    if (!mask_.empty()) {
      rendering.bytes += SidePlane::bytes(job, part);
      rendering.draw = [&](ConstView picture, RowSink& sink) {
        Image mask = SidePlane().read(job, part);
        fill_nonfinite(job.backend(), mask.view());
        if (!fill_masked(job.backend(), picture, mask, sink)) {
          throw Error(
              fmt::format("the mask {} covers every pixel, so there is nothing to fill from; black marks the "
                          "pixels to keep",
                          job.side_input_name(0)));
        }
      };
    } else if (alpha >= 0) {
      rendering.draw = [&job, alpha](ConstView picture, RowSink& sink) {
        if (!fill_transparent(job.backend(), picture, alpha, sink))
          throw Error("every pixel is transparent, so there is nothing to fill from");
      };
    } else {
      job.warn("it has no alpha, so there is nothing to fill; --mask marks other pixels");
      rendering.draw = write_all;
    }
    return rendering;
  }

  std::string mask_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> fill_command() { return std::make_unique<FillCommand>(); }

}  // namespace pyrblur::cli
