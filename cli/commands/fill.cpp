#include "core/effects/fill.h"

#include <fmt/core.h>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "cli/commands/side_plane.h"

namespace pyrblur::cli {
namespace {

bool marks_anything(const Image& mask) {
  for (int y = 0; y < mask.height(); ++y) {
    if (std::any_of(mask.row(y), mask.row(y) + mask.width(), [](float value) { return value > 0; }))
      return true;
  }
  return false;
}

void fill_by_mask(batch::Job& job, int part, ConstView picture, RowSink& sink) {
  const std::string& name = job.side_input_name(0);
  Image mask = SidePlane().read(job, part);
  fill_nonfinite(job.backend(), mask.view());
  if (!marks_anything(mask))
    job.warn(
        fmt::format("the mask {} is all black, so nothing is filled; white marks the pixels to fill", name));
  if (!fill_masked(job.backend(), picture, mask, sink)) {
    throw Error(fmt::format(
        "the mask {} covers every pixel, so there is nothing to fill from; black marks the pixels to keep",
        name));
  }
}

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
    const auto process = [this](batch::Job& job) {
      render_parts(job, [&](int part, const batch::Output&) { return plan(job, part); });
    };
    return batch::run(settings_, {.side_inputs = {{"--mask", mask_}}, .process = process});
  }

 private:
  Rendering plan(batch::Job& job, int index) const {
    const io::Part& part = job.input().parts()[index];
    const int alpha = part.layers.front().alpha;
    Rendering rendering = whole_part(job, index);
    rendering.bytes = fill_bytes(job.backend(), shape_of(part, rendering.canvas));
    if (!mask_.empty()) {
      rendering.bytes += SidePlane::bytes(job, index);
      rendering.draw = [&job, index](ConstView picture, RowSink& sink) {
        fill_by_mask(job, index, picture, sink);
      };
    } else if (alpha >= 0) {
      rendering.draw = [&job, alpha](ConstView picture, RowSink& sink) {
        if (!fill_transparent(job.backend(), picture, alpha, sink))
          throw Error("every pixel is transparent, so there is nothing to fill from");
      };
    } else {
      job.warn(why_no_alpha(part) + ", so there is nothing to fill; --mask marks other pixels");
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
