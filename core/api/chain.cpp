// The released class Chain, as a thin layer over the operations. Each method names an operation and its
// parameters, and the operation checks their ranges.
#include "pyrblur/chain.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/api/arguments.h"
#include "core/ops/convolve/kernel_nodes.h"
#include "core/ops/levels/level_label.h"
#include "core/ops/tone/tone_operators.h"

namespace pyrblur {
namespace {

using api::Arguments;
using api::arguments_of;
using api::require;

Arguments operator+(Arguments arguments, const Arguments& more) {
  arguments.insert(arguments.end(), more.begin(), more.end());
  return arguments;
}

Arguments only_if(bool condition, const Arguments& arguments) { return condition ? arguments : Arguments(); }

// fmt writes the shortest text that gives the same double again.
Arguments number(const char* name, double value) { return {{name, fmt::format("{}", value)}}; }
Arguments word(const char* name, std::string text = {}) { return {{name, std::move(text)}}; }

ops::SideInput side_of(const Pixels& pixels, const char* label, bool as_stored = true) {
  return {ops::buffer_input(api::buffer_of(pixels.data, pixels.format), as_stored), label};
}
Arguments image(const char* name, const Pixels& pixels, const char* label) {
  return {{name, {}, side_of(pixels, label)}};
}

Arguments both_edges(Settings::Edge edge) { return word("--edge", api::edge_text(edge, edge)); }

Arguments selection_arguments(const Selection& selection) {
  Arguments arguments =
      selection.mask.data != nullptr ? image("--mask", selection.mask, "buffer") : Arguments();
  for (const auto& [x, y, width, height] : selection.rectangles)
    arguments.push_back({"--region", fmt::format("{}x{}{:+}{:+}", width, height, x, y)});
  return only_if(!arguments.empty(), arguments + number("--feather", selection.feather) +
                                         only_if(selection.is_inverted, word("--invert-mask")));
}

Arguments tone_arguments(const Tone& tone) {
  require(tone.compression <= 1 && tone.middle_grey >= 0, "a setting of the tone is out of range");
  const char* const method = tone.tone_operator == Tone::Operator::base_detail ? "base-detail"
                             : tone.tone_operator == Tone::Operator::reinhard  ? "reinhard"
                                                                               : "laplacian";
  return word("--operator", method) + number("--exposure", tone.exposure) +
         number("--saturation", tone.saturation) +
         only_if(tone.compression >= 0, number("--compress", tone.compression)) +
         only_if(tone.middle_grey > 0, number("--fixed-exposure", std::max(tone.middle_grey, 1e-38)));
}

Arguments split_arguments(const Gaussian& size, double edge_stops) {
  require(edge_stops >= 0, "edge_stops must be from 0 to 100");
  return arguments_of(size) +
         only_if(edge_stops > 0, word("--edge-aware") + number("--edge-stops", std::max(edge_stops, 0.01)));
}

}  // namespace

// A chain only records its calls, so that it can be copied, and each run makes operations of its own from
// them.
struct Chain::Steps {
  struct Call {
    std::string operation;
    Arguments arguments;
    bool takes_mask = true;
    std::optional<int> chosen_result;
    std::optional<int> level_count;
  };
  std::vector<Call> calls;
  std::vector<ops::SideInput> coarser_levels;

  ops::BufferChain build() const {
    ops::BufferChain chain;
    for (const Call& call : calls) {
      ops::Step& step = chain.add(call.operation, call.arguments);
      step.chosen_result = call.chosen_result;
      step.level_count = call.level_count;
    }
    // A chain without steps converts its input, as a blur of size 0 does.
    if (calls.empty()) chain.add("blur", number("--sigma", 0));
    chain.merge_with(coarser_levels);
    return chain;
  }

  // The chain stays as it was if the new steps are wrong.
  static Chain& replace(Chain& chain, Steps steps) {
    api::blaming_arguments([&] { steps.build(); });
    chain.steps_ = std::make_shared<Steps>(std::move(steps));
    return chain;
  }

  static Chain& add(Chain& chain, Call call) {
    Steps steps = *chain.steps_;
    steps.calls.push_back(std::move(call));
    return replace(chain, std::move(steps));
  }
};

Chain::Chain() : steps_(std::make_shared<Steps>()) {}

Chain& Chain::blur(const Gaussian& size, bool grows) {
  Arguments arguments = arguments_of(size);
  // What lies beyond a growing picture is transparent, whatever its edge rule.
  if (grows) arguments.back() = {"--grow"};
  return Steps::add(*this, {"blur", arguments, !grows});
}

Chain& Chain::blur_cube_map(double sigma) {
  return Steps::add(*this, {"blur", number("--sigma", sigma) + word("--edge", "cube")});
}

Chain& Chain::blur_by_map(const Gaussian& size, const Pixels& map) {
  return Steps::add(*this, {"blur", arguments_of(size) + image("--map", map, "buffer")});
}

Chain& Chain::blur_stack(const Gaussian& size, double sigma_z) {
  return Steps::add(*this, {"blur", arguments_of(size) + number("--sigma-z", sigma_z)});
}

Chain& Chain::blur_at_angle(const Gaussian& size, double angle) {
  require(!size.is_latlong, "a blur at an angle is not for panoramas");
  return Steps::add(*this, {"blur", arguments_of(size) + number("--angle", angle)});
}

Chain& Chain::lens(double radius, int blades, double angle, Settings::Edge edge) {
  require(radius <= ops::kMostKernelRadius, "the radius is out of range");
  return Steps::add(*this,
                    {"lens", number("--radius", radius) + only_if(blades != 0, number("--blades", blades)) +
                                 number("--angle", angle) + both_edges(edge)});
}

Chain& Chain::motion(double length, double angle, Settings::Edge edge) {
  require(length <= 2 * ops::kMostKernelRadius, "the length is out of range");
  return Steps::add(*this,
                    {"motion", number("--length", length) + number("--angle", angle) + both_edges(edge)});
}

Chain& Chain::convolve(const Pixels& kernel, bool normalizes, Settings::Edge edge) {
  return Steps::add(*this, {"convolve", image("--kernel", kernel, "the kernel buffer") +
                                            only_if(!normalizes, word("--no-normalize")) + both_edges(edge)});
}

Chain& Chain::glow_by_kernel(const Pixels& kernel, double threshold, double strength) {
  return Steps::add(*this, {"glow", image("--kernel", kernel, "the kernel buffer") +
                                        number("--threshold", threshold) + number("--strength", strength)});
}

Chain& Chain::resize(int width, int height, Fit fit) {
  const auto side = [](int pixels) { return pixels == 0 ? std::string() : std::to_string(pixels); };
  return Steps::add(
      *this, {"resize",
              word("--to", side(width) + "x" + side(height)) + word("--fit", fit == Fit::cover   ? "cover"
                                                                             : fit == Fit::exact ? "exact"
                                                                                                 : "inside"),
              false});
}

Chain& Chain::sharpen(const Gaussian& size, double amount, double threshold) {
  return Steps::add(*this, {"sharpen", arguments_of(size) + number("--amount", amount) +
                                           number("--threshold", std::min(threshold, 1e30))});
}

Chain& Chain::highpass(const Gaussian& size) { return Steps::add(*this, {"highpass", arguments_of(size)}); }

Chain& Chain::flat_field(const Gaussian& size) {
  return Steps::add(*this, {"highpass", arguments_of(size) + word("--divide")});
}

Chain& Chain::glow(const Gaussian& size, double threshold, double strength) {
  return Steps::add(*this, {"glow", arguments_of(size) + number("--threshold", threshold) +
                                        number("--strength", strength)});
}

Chain& Chain::shadow(double sigma, int offset_x, int offset_y, const float (&colour)[4], bool grows) {
  for (const float value : colour) require(value >= 0 && value <= 1, "the colour must be from 0 to 1");
  const auto srgb = [&](int channel) { return std::min(Curve::srgb().to_stored(colour[channel]), 1.0); };
  return Steps::add(*this,
                    {"shadow",
                     number("--sigma", sigma) + word("--offset", fmt::format("{},{}", offset_x, offset_y)) +
                         word("--color", fmt::format("{},{},{}", srgb(0), srgb(1), srgb(2))) +
                         number("--opacity", colour[3]) + only_if(grows, word("--grow")),
                     !grows});
}

Chain& Chain::fill(const Selection& holes) {
  return Steps::add(*this, {"fill", selection_arguments(holes), false});
}

Chain& Chain::depth_of_field(double sigma, double focus, const Pixels& depth) {
  return depth_of_field(sigma, focus, depth, sigma);
}

Chain& Chain::depth_of_field(double sigma, double focus, const Pixels& depth, double max_sigma, int blades) {
  return Steps::add(
      *this, {"dof", number("--sigma", sigma) + number("--focus", focus) +
                         image("--depth-map", depth, "the depth buffer") + number("--max-sigma", max_sigma) +
                         word("--aperture", blades == -1  ? "gaussian"
                                            : blades == 0 ? "disc"
                                                          : std::to_string(blades))});
}

Chain& Chain::tonemap(const Tone& tone) {
  return Steps::add(
      *this, {"tonemap", tone_arguments(tone) + only_if(tone.detail != 1, number("--detail", tone.detail))});
}

Chain& Chain::tonemap(const Tone& tone, double black, double white) {
  return Steps::add(
      *this, {"tonemap", tone_arguments(tone) + number("--detail", tone.detail) + number("--black", black) +
                             number("--white", std::min(white, kMostWhite))});
}

Chain& Chain::base(const Gaussian& size, double edge_stops) {
  return Steps::add(*this, {"split", split_arguments(size, edge_stops), false, 0});
}

Chain& Chain::detail(const Gaussian& size, double edge_stops) {
  return Steps::add(*this, {"split", split_arguments(size, edge_stops), false, 1});
}

Chain& Chain::pyramid_level(int level, int count, bool is_laplacian) {
  require(level >= 0 && level < count && count <= ops::LevelLabel::kMostLevels,
          "the level or the count is out of range");
  return Steps::add(*this, {"pyramid", only_if(is_laplacian, word("--laplacian")), false, level, count});
}

Chain& Chain::collapse(const std::vector<Pixels>& coarser_levels) {
  require(steps_->calls.empty(), "collapse can only come first");
  Steps steps{{{"collapse", {}, false}}};
  for (const Pixels& level : coarser_levels)
    steps.coarser_levels.push_back(side_of(level, "a coarser level", false));
  return Steps::replace(*this, std::move(steps));
}

Chain& Chain::only_in(const Selection& selection) {
  require(!steps_->calls.empty() && steps_->calls.back().takes_mask,
          "the last operation takes no selection, or has one");
  const Arguments where = selection_arguments(selection);
  require(!where.empty(), "the selection has neither a mask nor a rectangle");
  Steps steps = *steps_;
  steps.calls.back().arguments = steps.calls.back().arguments + where;
  steps.calls.back().takes_mask = false;
  return Steps::replace(*this, std::move(steps));
}

Format Chain::result_format(const Format& input) const {
  const float unread = 0;
  const Picture result =
      api::blaming_arguments([&] { return steps_->build().result_of(api::buffer_of(&unread, input)); });
  Format format = input;
  format.width = result.canvas().width;
  format.height = result.canvas().height;
  format.channels = result.channel_count();
  format.alpha = result.layers.front().alpha;
  format.row_bytes = 0;
  return format;
}

Chain::Report Chain::run(const Pixels& input, void* output, const Format& output_format,
                         Settings::Backend backend) const {
  const ops::Buffer from = api::buffer_of(input.data, input.format);
  const ops::Buffer to = api::buffer_of(output, output_format);
  const std::unique_ptr<Backend> worker = api::open_backend(backend);
  const Warnings warnings = api::run(steps_->build(), from, to, *worker);
  Report report{worker->on_gpu() ? Settings::Backend::gpu : Settings::Backend::cpu};
  for (const Warning& warning : warnings) report.warnings.push_back(warning.text);
  return report;
}

}  // namespace pyrblur
