#include "cli/commands/blur_file.h"
#include "cli/commands/command.h"

namespace pyrblur::cli {
namespace {

class BlurCommand final : public Command {
 public:
  About about() const override {
    return {.name = "blur",
            .summary = "Blur images in linear light, at any width",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur photo.jpg -o soft.jpg --sigma 40",
                         "pyrblur renders/ -r -o blurred/ --sigma 1.5% --format exr",
                         "pyrblur 'shot.####.exr' --frames 1001-1240 -o 'out/shot.####.exr' --levels 4.5"}};
  }

  void declare(Options& options) override {
    options.group("Blur");
    blur_.declare_size(options);
    blur_.declare_method(options);
    blur_.declare_edge(options);
    settings_.declare(options);
  }

  ExitCode run() override {
    batch::Recipe recipe;
    blur_.apply_to(recipe);
    recipe.process = [this](batch::Job& job) { blur_file(job, blur_); };
    return batch::run(settings_, recipe);
  }

 private:
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> blur_command() { return std::make_unique<BlurCommand>(); }

}  // namespace pyrblur::cli
