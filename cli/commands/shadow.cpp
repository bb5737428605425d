#include <fmt/format.h>
#include "cli/args/colour.h"
#include "cli/commands/blur_options.h"
#include "cli/commands/step.h"
#include "core/ops/composite/shadow_operation.h"

namespace pyrblur::cli {
namespace {

PerAxis<int> parse_offset(const std::string& text) {
  const std::vector<std::string_view> words = split(text, ',');
  if (words.size() != 2) throw UsageError(fmt::format("'{}' is not X,Y in whole pixels, such as 8,12", text));
  const auto pixels = [](std::string_view word) {
    return static_cast<int>(
        parse_integer(replace_all(lower_case(word), "px", ""), -ops::kMaxOffset, ops::kMaxOffset));
  };
  return {pixels(words[0]), pixels(words[1])};
}

class ShadowCommand final : public Step {
 public:
  About about() const override {
    return {.name = "shadow",
            .summary = "Put a soft shadow under an image's alpha",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur shadow logo.png -o card.png -s 6 --offset 4,8 --grow"}};
  }

  void declare(Options& options) override {
    options.group("Shadow");
    blur_.declare_size(options, "the shadow");
    options
        .custom("--offset", "X,Y", "Pixels to the right and down (0,0)",
                [this](const std::string& text) { offset_ = parse_offset(text); })
        .common();
    options
        .custom("--color", "C", "A name, '#rrggbb' or R,G,B from 0 to 1, with optional alpha (black)",
                [this](const std::string& text) { colour_ = parse_colour(text); })
        .common();
    options.real("--opacity", "A", "From 0 to 1 (0.6, or the colour's alpha)", opacity_, 0, 1).common();
    options.flag("--grow", "Enlarge the canvas to hold the shadow", grow_).common();
  }

  Traits traits() const override { return {.takes_mask = !grow_}; }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (opacity_ && colour_.alpha) throw UsageError("give --opacity or a --color with alpha, not both");
    blur_.apply_to(recipe);
  }

  Maker operations(const Request&) const override {
    const float opacity = opacity_.value_or(colour_.alpha.value_or(ops::Shadow().opacity));
    return [this, opacity](const batch::Output& output) {
      return ops::shadow({blur_.blur_for(output).size, offset_, colour_.linear, opacity, grow_});
    };
  }

 private:
  BlurOptions blur_;
  PerAxis<int> offset_;
  Colour colour_;
  std::optional<float> opacity_;
  bool grow_ = false;
};

}  // namespace

std::unique_ptr<Command> shadow_command() { return std::make_unique<ShadowCommand>(); }

}  // namespace pyrblur::cli
