#include "cli/commands/mask_options.h"

#include "cli/args/size.h"

namespace pyrblur::cli {

void MaskOptions::declare(Options& options, const std::string& file_help) {
  options.group("Mask");
  options
      .text("--mask", "MASK",
            file_help.empty() ? "Change only where this image is white; greys mix" : file_help, file_)
      .path()
      .is_common = !file_help.empty();
  options
      .custom("--region", "WxH+X+Y", "Change only this rectangle, from the top left; may be repeated",
              [this](const std::string& text) { selection_.regions.push_back(parse_region(text)); })
      .repeatable();
  options.flag("--invert-mask", "Change everything else", selection_.is_inverted);
  options.custom("--feather", "S", "Soften the mask's edge by this sigma", [this](const std::string& text) {
    selection_.feather = parse_size(text, Size::Kind::sigma);
    is_feathered_ = true;
  });
}

void MaskOptions::check(batch::Recipe& recipe) {
  if (!is_given() && selection_.is_inverted) throw UsageError("--invert-mask needs --mask or --region");
  if (!is_given() && is_feathered_) throw UsageError("--feather needs --mask or --region");
  if (!file_.empty()) side_input_ = recipe.add_side_input({"--mask", file_});
}

ops::Selection MaskOptions::selection(const batch::Files& files) const {
  ops::Selection selection = selection_;
  if (!file_.empty()) selection.file = files.sides.at(side_input_);
  return selection;
}

}  // namespace pyrblur::cli
