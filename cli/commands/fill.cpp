#include "cli/commands/mask_options.h"
#include "cli/commands/step.h"
#include "core/ops/fill/fill_operation.h"

namespace pyrblur::cli {
namespace {

class FillCommand final : public Step {
 public:
  About about() const override {
    return {.name = "fill",
            .summary = "Inpaint transparent or masked pixels",
            .usage = "INPUT... -o OUTPUT [--mask MASK] [OPTION...]",
            .examples = {"pyrblur fill cutout.png -o filled.png",
                         "pyrblur fill photo.jpg --mask dust.png -o clean.jpg"}};
  }

  void declare(Options& options) override {
    mask_.declare(options, "Fill where this image is white, rather than where alpha is 0");
  }

  // Its mask says what is missing, which is more than where to apply it.
  Traits traits() const override { return {.takes_mask = false}; }
  void check(batch::Recipe& recipe, const batch::Settings&) override { mask_.check(recipe); }
  Maker operations(const Request& request) const override {
    return always(ops::fill(mask_.selection(request.files)));
  }

 private:
  MaskOptions mask_;
};

}  // namespace

std::unique_ptr<Command> fill_command() { return std::make_unique<FillCommand>(); }

}  // namespace pyrblur::cli
