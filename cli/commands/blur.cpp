#include "cli/commands/blur_options.h"
#include "cli/commands/kernel_options.h"
#include "cli/commands/step.h"
#include "core/ops/blur/variable_blur.h"

namespace pyrblur::cli {
namespace {

class BlurCommand final : public Step {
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
    declare_angle(options, "a blur such as 20x2", extras_.angle);
    options.text("--map", "MAP", "Multiply the size at each pixel by this image's value", map_).path();
    options.real("--sigma-z", "S", "Also blur across the pages of a stack or volume", extras_.sigma_z, 0,
                 kMaxSigma);
    options.flag("--grow", "Enlarge the canvas to hold the blur", extras_.grows);
  }

  Traits traits() const override { return {.takes_mask = !extras_.grows}; }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (extras_.sigma_z > 0 && !blur_.has_size())
      throw UsageError("--sigma-z needs a size within the pages too; --sigma 0 blurs only across them");
    blur_.apply_to(recipe);
    const BlurSpec spec = blur_.blur_for({}).on_any_picture();
    if (extras_.sigma_z > 0) ops::validate_stack(spec, extras_.sigma_z);
    if (extras_.grows && (spec.is_on_sphere() || (spec.edge != BlurSpec().edge &&
                                                  spec.edge != PerAxis<Edge>{Edge::zero, Edge::zero})))
      throw UsageError("with --grow, what lies beyond the border is transparent; leave out --edge");
    if (extras_.angle != 0) check_turned(spec);
    if (map_.empty()) return;
    if (extras_.sigma_z > 0) throw UsageError("give --map or --sigma-z, not both");
    if (extras_.grows) throw UsageError("give --map or --grow, not both");
    if (spec.filter || spec.method != Method::pyramid)
      throw UsageError("--map works only with the gaussian filter and the pyramid method");
    require_flat(spec.sphere, "--map");
    map_input_ = recipe.add_side_input({"--map", map_});
  }

  Maker operations(const Request& request) const override {
    return [this, &files = request.files](const batch::Output& output) {
      return map_.empty() ? ops::blur(blur_.blur_for(output), extras_)
                          : ops::variable_blur(blur_.blur_for(output), files.sides.at(map_input_));
    };
  }

 private:
  void check_turned(const BlurSpec& spec) const {
    if (spec.filter || spec.method != Method::pyramid)
      throw UsageError("--angle works only with the gaussian filter and the pyramid method");
    require_flat(spec.sphere, "--angle");
    if (!map_.empty() || extras_.sigma_z > 0)
      throw UsageError("--angle goes with neither --map nor --sigma-z");
  }

  BlurOptions blur_;
  ops::BlurExtras extras_;
  std::string map_;
  int map_input_ = 0;
};

}  // namespace

std::unique_ptr<Command> blur_command() { return std::make_unique<BlurCommand>(); }

}  // namespace pyrblur::cli
