#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>

#include "core/ops/tone/display.h"
#include "core/ops/tone/display_nodes.h"
#include "core/ops/tone/metering.h"

namespace pyrblur::ops {
namespace {

// Returns the options that give the same picture again, with nothing metered.
std::string options_of(const Look& look) {
  return fmt::format(
      "--fixed-exposure {:.6g} --compress {:.6g} --detail {:.6g} --black {:.6g} --white {:.6g}", look.key,
      look.compression, look.detail, look.black, std::min(look.white, kMostWhite));
}

class TonemapOperation final : public Operation {
 public:
  About about() const override {
    return {
        .name = "tonemap",
        .rank = 80,
        .summary = "Make display images from HDR",
        .usage = "INPUT... -o OUTPUT [OPTION...]",
        .examples = {"pyrblur tonemap scene.exr -o scene.png",
                     "pyrblur tonemap 'shot.####.exr' --frames 1-240 -o 'out/shot.####.jpg' --meter all"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Tone");
    parameters
        .choice("--operator", "NAME", "How local contrast is kept ({})", operator_,
                {{"laplacian", ToneOperator::laplacian},
                 {"base-detail", ToneOperator::base_detail},
                 {"reinhard", ToneOperator::reinhard}})
        .common();
    parameters.real("--exposure", "STOPS", "Brighter, or if negative darker ({})", stops_, -30, 30).common();
    parameters
        .real("--compress", "C", "0 keeps the contrast of large areas, 1 removes it (metered)",
              choice_.compression, 0, 1)
        .common();
    parameters.real("--detail", "D", "Scales local contrast; 1 keeps it (metered)", choice_.detail, 0, 10)
        .common();
    parameters.real("--black", "B", "Deepen the shadows below this light, where grey is 0.18 (metered)",
                    choice_.black, 0, 1);
    parameters.real("--white", "W", "The light that becomes pure white, from 1 up (metered)", choice_.white,
                    1, kMostWhite);
    parameters.real("--saturation", "S", "0 is grey ({})", saturation_, 0, 10).common();
    parameters
        .choice("--meter", "WHAT", "each picture, or all once so that a sequence cannot flicker ({})",
                meters_all_, {{"each", false}, {"all", true}})
        .common();
    parameters
        .real("--fixed-exposure", "KEY", "Meter nothing: this luminance is middle grey in every frame",
              choice_.key, 1e-38, 1e38)
        .common();
    parameters.text("--view", "V", "A view of the config of --ocio or $OCIO, in place of an operator",
                    view_name_);
    parameters.text("--display", "D", "The config's display (the first with that view)", display_name_);
  }

  Traits traits() const override {
    return {.wants_whole_range = true, .wants_survey = meters_all_ && !choice_.key, .default_format = "png"};
  }

  void check(const Environment& environment) override {
    is_surveying_ = traits().wants_survey;
    if (!display_name_.empty() && view_name_.empty()) throw UsageError("--display needs --view");
    if (view_name_.empty()) return;
    if (operator_ != ToneOperator::laplacian || choice_.compression || choice_.key ||
        choice_.detail.value_or(1) != 1 || choice_.black || choice_.white || saturation_ != 1 || meters_all_)
      throw UsageError(
          "--view takes the place of an operator, so of the tone options only --exposure goes with it");
    if (!environment.open_view) throw UsageError("--view needs an OpenColorIO config");
    view_ = environment.open_view(display_name_, view_name_);
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Job& job = context.job;
    if (view_) return {rendered_by_view(input, *view_, stops_, job)};
    const auto bytes = [&](Shape shape) {
      return std::max(tone_gain_bytes(job.backend, operator_, shape), metering_bytes(operator_, shape));
    };
    return {rendered(input, job.display_primaries, job, bytes,
                     [this, &job, size = context.size](ConstView image, const Layer& layer, RowSink& sink) {
                       if (is_surveying_) return survey(image, layer, size, sink);
                       map_tones(image, layer, choice_for(size), job, sink);
                     })};
  }

  std::optional<Picture> carry_data_part(const Picture& /*part*/, int /*result*/) const override {
    return std::nullopt;
  }

  Warnings end_survey() override {
    is_surveying_ = false;
    for (const auto& [size, looks] : surveyed_) settled_[size] = LookChoice::of(typical_look(looks));
    if (!surveyed_.empty()) return {};
    return {Warning(
        "--meter all could meter none of the pictures that it sampled, so it acts as --fixed-exposure 0.18")};
  }

 private:
  LookChoice choice_for(int size) const {
    if (!traits().wants_survey) return choice_;
    return settled_.contains(size) ? settled_.at(size) : LookChoice::of(choice_.unmetered(operator_));
  }

  void map_tones(ConstView image, const Layer& layer, const LookChoice& choice, const Job& job,
                 RowSink& sink) const {
    LogLuminance luminance = log_luminance(image, layer);
    const std::optional<Look> metered =
        choice.key ? std::nullopt : meter(operator_, choice, image, layer, luminance);
    const Look look = metered.value_or(choice.unmetered(operator_));
    write_display_image(image, layer, tone_gain(job.backend, operator_, look, stops_, std::move(luminance)),
                        DisplayCurve(look), static_cast<float>(saturation_), sink);
    job.host.log_detail(options_of(look));
  }

  // A survey's pictures are thrown away, so this only meters, and writes black.
  void survey(ConstView image, const Layer& layer, int size, RowSink& sink) const {
    if (const std::optional<Look> look =
            meter(operator_, choice_, image, layer, log_luminance(image, layer))) {
      const std::lock_guard lock(survey_mutex_);
      surveyed_[size].push_back(*look);
    }
    const Shape shape =
        image.shape.with_channels(static_cast<int>(layer.colour.size()) + (layer.alpha >= 0 ? 1 : 0));
    write_computed(shape, [&](int, Range, float* row) { std::fill_n(row, shape.row_samples(), 0.0F); }, sink);
  }

  ToneOperator operator_ = ToneOperator::laplacian;
  double stops_ = 0;
  LookChoice choice_;
  double saturation_ = 1;
  bool meters_all_ = false;
  std::string view_name_;
  std::string display_name_;
  std::optional<DisplayView> view_;

  bool is_surveying_ = false;
  mutable std::mutex survey_mutex_;
  // If an earlier step has several sizes, each size is metered by itself, so these are keyed by the size's
  // index.
  mutable std::map<int, std::vector<Look>> surveyed_;
  std::map<int, LookChoice> settled_;
};

}  // namespace

std::unique_ptr<Operation> make_tonemap() { return std::make_unique<TonemapOperation>(); }

}  // namespace pyrblur::ops
