#include "cli/commands/step.h"
#include "core/ops/levels/collapse_operation.h"

namespace pyrblur::cli {
namespace {

class CollapseCommand final : public Step {
 public:
  About about() const override {
    return {.name = "collapse",
            .summary = "Rebuild an image from its Laplacian levels",
            .usage = "LEVEL0 LEVEL1... -o OUTPUT [OPTION...]",
            .examples = {"pyrblur collapse p*.exr -o scene.exr"}};
  }

  void declare(Options&) override {}

  Traits traits() const override { return {.place = Traits::Place::first, .takes_mask = false}; }
  void check(batch::Recipe& recipe, const batch::Settings&) override { recipe.merges_inputs = true; }
  Maker operations(const Request& request) const override {
    return always(ops::collapse(request.files.merged));
  }
};

}  // namespace

std::unique_ptr<Command> collapse_command() { return std::make_unique<CollapseCommand>(); }

}  // namespace pyrblur::cli
