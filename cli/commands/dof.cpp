#include <fmt/format.h>
#include <filesystem>
#include "cli/commands/blur_options.h"
#include "cli/commands/step.h"
#include "cli/system/place.h"
#include "core/ops/convolve/convolve_operation.h"
#include "core/ops/dof/dof_operation.h"

namespace pyrblur::cli {
namespace {

bool names_a_file(const std::string& text) {
  const bool exists = file_id(text).has_value() && !is_folder(text);
  return exists || text == "-" || text.find_first_of("/{") != std::string::npos ||
         io::find_format(std::filesystem::path(text).extension().string()) != nullptr;
}

std::optional<int> parse_aperture(const std::string& text) try {
  if (lower_case(text) == "gaussian") return std::nullopt;
  return lower_case(text) == "disc" ? 0 : static_cast<int>(parse_integer(text, 3, ops::kMostBlades));
} catch (const UsageError&) {
  throw UsageError(
      fmt::format("'{}' is not gaussian, disc or a number of blades from 3 to {}", text, ops::kMostBlades));
}

class DofCommand final : public Step {
 public:
  About about() const override {
    return {.name = "dof",
            .summary = "Add depth of field from a depth channel or file",
            .usage = "INPUT... -o OUTPUT -s SIGMA --focus Z [--depth-map FILE|CHANNEL] [OPTION...]",
            .examples = {"pyrblur dof scene.exr -o lens.exr -s 8 --depth-map Z --focus 4.5"}};
  }

  void declare(Options& options) override {
    options.group("Lens");
    blur_.declare_size(options, "the blur at infinity");
    options
        .text("--depth-map", "FILE|CHANNEL", "Each pixel's distance (the channel Z, or one like Depth.Z)",
              depth_)
        .path()
        .common();
    options.real("--focus", "Z", "The distance that is sharp, in the depth map's units", focus_, 0, 1e30)
        .common();
    options
        .custom("--max-sigma", "M", "The cap on sigma; raise it to blur a near foreground fully (S)",
                [this](const std::string& text) { most_sigma_ = parse_length(text); })
        .common();
    options
        .custom("--aperture", "A",
                "The shape of highlights: gaussian, disc, or a number of blades (gaussian)",
                [this](const std::string& text) { blades_ = parse_aperture(text); })
        .suggest({"gaussian", "disc", "6"})
        .common();
  }

  void check(batch::Recipe& recipe, const batch::Settings&) override {
    if (!focus_) throw UsageError("no focus given; add the distance that is sharp, such as --focus 4.5");
    if (names_a_file(depth_)) depth_input_ = recipe.add_side_input({"--depth-map", depth_});
    blur_.apply_to(recipe);
  }

  Maker operations(const Request& request) const override {
    const ops::DepthSource depth = depth_input_ ? ops::DepthSource{request.files.sides.at(*depth_input_)}
                                                : ops::DepthSource{.channel = depth_};
    return [this, depth](const batch::Output& output) {
      return ops::depth_of_field(
          {blur_.blur_for(output).size, focus_.value_or(0), depth, most_sigma_, blades_});
    };
  }

 private:
  BlurOptions blur_;
  std::string depth_;
  std::optional<int> depth_input_;
  std::optional<double> focus_;
  std::optional<ops::Length> most_sigma_;
  std::optional<int> blades_;
};

}  // namespace

std::unique_ptr<Command> dof_command() { return std::make_unique<DofCommand>(); }

}  // namespace pyrblur::cli
