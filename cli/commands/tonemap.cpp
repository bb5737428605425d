#include <fmt/format.h>
#include <mutex>
#include "cli/commands/step.h"
#include "cli/log.h"
#include "core/io/modules.h"
#include "core/ops/tone/tonemap_operation.h"

namespace pyrblur::cli {
namespace {

// They give the same picture again, with nothing metered.
std::string options_of(const Look& look) {
  return fmt::format(
      "--fixed-exposure {:.6g} --compress {:.6g} --detail {:.6g} --black {:.6g} --white {:.6g}", look.key,
      look.compression, look.detail, look.black, std::min(look.white, kMostWhite));
}

class TonemapCommand final : public Step {
 public:
  About about() const override {
    return {
        .name = "tonemap",
        .summary = "Make display images from HDR",
        .usage = "INPUT... -o OUTPUT [OPTION...]",
        .examples = {"pyrblur tonemap scene.exr -o scene.png",
                     "pyrblur tonemap 'shot.####.exr' --frames 1-240 -o 'out/shot.####.jpg' --meter all"}};
  }

  void declare(Options& options) override {
    options.group("Tone");
    options
        .choice("--operator", "NAME", "How local contrast is kept (laplacian)", tone_.tone_operator,
                {{"laplacian", ToneOperator::laplacian},
                 {"base-detail", ToneOperator::base_detail},
                 {"reinhard", ToneOperator::reinhard}})
        .common();
    options.real("--exposure", "STOPS", "Brighter, or if negative darker (0)", tone_.stops, -30, 30).common();
    options
        .real("--compress", "C", "0 keeps the contrast of large areas, 1 removes it (metered)",
              tone_.look.compression, 0, 1)
        .common();
    options.real("--detail", "D", "Scales local contrast; 1 keeps it (metered)", tone_.look.detail, 0, 10)
        .common();
    options.real("--black", "B", "Deepen the shadows below this light, where grey is 0.18 (metered)",
                 tone_.look.black, 0, 1);
    options.real("--white", "W", "The light that becomes pure white, from 1 up (metered)", tone_.look.white,
                 1, kMostWhite);
    options.real("--saturation", "S", "0 is grey (1)", tone_.saturation, 0, 10).common();
    options
        .choice("--meter", "WHAT", "each picture, or all once so that a sequence cannot flicker (each)",
                meters_all_, {{"each", false}, {"all", true}})
        .common();
    options
        .real("--fixed-exposure", "KEY", "Meter nothing: this luminance is middle grey in every frame",
              tone_.look.key, 1e-38, 1e38)
        .common();
    options.text("--view", "V", "A view of the config of --ocio or $OCIO, in place of an operator",
                 view_name_);
    options.text("--display", "D", "The config's display (the first with that view)", display_);
  }

  void check(batch::Recipe& recipe, const batch::Settings& settings) override {
    recipe.default_format = io::find_format("png");
    recipe.maps_tones = true;
    write_ = &settings.write;
    if (!display_.empty() && view_name_.empty()) throw UsageError("--display needs --view");
    if (!view_name_.empty()) find_view(recipe, settings);
    if (!meters_all_ || tone_.look.key) return;
    if (recipe.end_survey) throw UsageError("only one command of a chain can have --meter all");
    recipe.end_survey = [this] { settle_look(); };
  }

  Maker operations(const Request& request) const override {
    if (view_) return always(ops::show_through(view_, view_primaries_, tone_.stops));
    ops::ToneSettings tone = tone_;
    if (write_->space) tone.primaries = write_->space->tag.primaries.value_or(kSrgbPrimaries);
    tone.report = [name = request.files.name](const Look& used) {
      log::detail(name + ": " + options_of(used));
    };
    if (meters_all_ && !tone.look.key) {
      tone.survey = [this](const Look& look) {
        const std::lock_guard lock(surveying_);
        surveyed_.push_back(look);
      };
    }
    return always(ops::tonemap(tone));
  }

 private:
  void settle_look() {
    if (surveyed_.empty())
      log::warning(
          "--meter all could meter none of the pictures that it sampled, so it acts as --fixed-exposure "
          "0.18");
    tone_.look = LookChoice::of(surveyed_.empty() ? tone_.look.unmetered(tone_.tone_operator)
                                                  : typical_look(surveyed_));
  }

  void find_view(batch::Recipe& recipe, const batch::Settings& settings) {
    const LookChoice& look = tone_.look;
    if (tone_.tone_operator != ToneOperator::laplacian || look.compression || look.key ||
        look.detail.value_or(1) != 1 || look.black || look.white || tone_.saturation != 1 || meters_all_)
      throw UsageError(
          "--view takes the place of an operator, so of the tone options only --exposure goes with it");
    if (!settings.output_space.empty())
      throw UsageError("--view gives its display's colour space, so it takes no --output-space");
    const char* const variable = std::getenv("OCIO");
    const std::string path = !settings.ocio.empty() ? settings.ocio : variable != nullptr ? variable : "";
    if (path.empty()) throw UsageError("--view needs an OpenColorIO config; give --ocio, or set $OCIO");
    recipe.colour_config = io::open_colour_config(path);
    view_ = recipe.colour_config->view(display_, view_name_);
    view_primaries_ = recipe.colour_config->primaries();
  }

  ops::ToneSettings tone_;
  bool meters_all_ = false;
  mutable std::mutex surveying_;
  mutable std::vector<Look> surveyed_;
  std::string view_name_;
  std::string display_;
  RgbFunction view_;
  Primaries view_primaries_{};
  const io::WriteOptions* write_ = nullptr;  // whose colour space is settled after check()
};

}  // namespace

std::unique_ptr<Command> tonemap_command() { return std::make_unique<TonemapCommand>(); }

}  // namespace pyrblur::cli
