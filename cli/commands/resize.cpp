#include "cli/args/size.h"
#include "cli/commands/step.h"

namespace pyrblur::cli {
namespace {

class ResizeCommand final : public Step {
 public:
  About about() const override {
    return {.name = "resize",
            .summary = "Resize images in linear light",
            .usage = "INPUT... -o OUTPUT --to SIZE [OPTION...]",
            .examples = {"pyrblur resize photo.jpg -o small.jpg --to 1600x",
                         "pyrblur resize photos/ -o tiles/ --to 256x256 --fit cover"}};
  }

  void declare(Options& options) override {
    using Fit = ops::Resize::Fit;
    options.group("Resize");
    options
        .custom("--to", "SIZE", "WxH, Wx, xH or a percentage",
                [this](const std::string& text) { to_ = parse_resize(text); })
        .common();
    options
        .choice("--fit", "FIT", "For WxH: keep the shape within it, crop to it, or stretch (inside)", fit_,
                {{"inside", Fit::inside}, {"cover", Fit::cover}, {"exact", Fit::exact}})
        .common();
  }

  Traits traits() const override { return {.takes_mask = false}; }

  void check(batch::Recipe&, const batch::Settings&) override {
    if (!to_) throw UsageError("no size given; add one such as --to 1600x");
    to_->fit = fit_;
  }

  Maker operations(const Request&) const override { return always(ops::resize(to_.value_or(ops::Resize()))); }

 private:
  std::optional<ops::Resize> to_;
  ops::Resize::Fit fit_ = ops::Resize::Fit::inside;
};

}  // namespace

std::unique_ptr<Command> resize_command() { return std::make_unique<ResizeCommand>(); }

}  // namespace pyrblur::cli
