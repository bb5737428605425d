#include "cli/commands/blur_file.h"
#include "cli/commands/blur_map.h"
#include "cli/commands/blur_stack.h"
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
    options.text("--map", "MAP", "Multiply the size at each pixel by this image's value", map_).path();
    options.real("--sigma-z", "S", "Also blur across the pages of a stack or volume", sigma_z_, 0, kMaxSigma);
    settings_.declare(options);
  }

  ExitCode run() override {
    if (sigma_z_ > 0 && blur_.sizes().empty())
      throw UsageError("--sigma-z needs a size within the pages too; --sigma 0 blurs only across them");
    batch::Recipe recipe;
    blur_.apply_to(recipe);
    check_variants(blur_.spec_for_any_image(0));
    recipe.side_inputs = {{"--map", map_}};
    recipe.process = [this](batch::Job& job) {
      if (!map_.empty()) return blur_by_map(job, blur_);
      if (sigma_z_ > 0) return blur_stack(job, blur_, sigma_z_);
      blur_file(job, blur_);
    };
    return batch::run(settings_, recipe);
  }

 private:
  void check_variants(const BlurSpec& spec) const {
    if (sigma_z_ > 0) validate_stack(spec, sigma_z_);
    if (map_.empty()) return;
    if (sigma_z_ > 0) throw UsageError("give --map or --sigma-z, not both");
    if (spec.filter || spec.method != Method::pyramid)
      throw UsageError("--map works only with the gaussian filter and the pyramid method");
    if (spec.latlong) throw UsageError("--map has no --edge latlong; wrap:mirror avoids the seam");
  }

  std::string map_;
  double sigma_z_ = 0;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> blur_command() { return std::make_unique<BlurCommand>(); }

}  // namespace pyrblur::cli
