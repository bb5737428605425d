#include "pyrblur/chain.h"

#include <cmath>

#include "core/api/arguments.h"
#include "core/ops/blur/variable_blur.h"
#include "core/ops/composite/glow_operation.h"
#include "core/ops/composite/shadow_operation.h"
#include "core/ops/convolve/convolve_operation.h"
#include "core/ops/detail/highpass_operation.h"
#include "core/ops/detail/sharpen_operation.h"
#include "core/ops/dof/dof_operation.h"
#include "core/ops/fill/fill_operation.h"
#include "core/ops/levels/collapse_operation.h"
#include "core/ops/levels/pyramid_operation.h"
#include "core/ops/resize/resize_operation.h"
#include "core/ops/tone/split_operation.h"
#include "core/ops/tone/tonemap_operation.h"

namespace pyrblur {
namespace {

using api::require;

// Some operations keep what they compute, so each run makes its own.
using Maker = std::function<ops::Operation()>;

Maker always(const ops::Operation& operation) {
  return [operation] { return operation; };
}

bool is_within(double value, double least, double most) { return value >= least && value <= most; }

ops::Blur blur_of(const Gaussian& size) {
  ops::Blur blur{ops::Size::of_sigma(size.sigma_x, size.sigma_y),
                 {.edge = {api::edge_of(size.edge_x), api::edge_of(size.edge_y)},
                  .sphere = size.is_latlong ? Sphere::latlong : Sphere::none}};
  api::blaming_arguments([&] { return blur.on_any_picture(); });
  return blur;
}

ops::ToneSettings tone_settings(const Tone& tone) {
  require(is_within(tone.exposure, -30, 30) && tone.compression <= 1 &&
              is_within(tone.middle_grey, 0, 1e20) && is_within(tone.detail, 0, 10) &&
              is_within(tone.saturation, 0, 10),
          "a setting of the tone is out of range");
  ops::ToneSettings settings{
      .stops = tone.exposure, .look = {.detail = tone.detail}, .saturation = tone.saturation};
  if (tone.tone_operator == Tone::Operator::base_detail) settings.tone_operator = ToneOperator::base_detail;
  if (tone.tone_operator == Tone::Operator::reinhard) settings.tone_operator = ToneOperator::reinhard;
  if (tone.compression >= 0) settings.look.compression = tone.compression;
  if (tone.middle_grey > 0) settings.look.key = tone.middle_grey;
  return settings;
}

ops::SideInput side_of(const Pixels& pixels, const char* name, bool as_stored = true) {
  return {ops::buffer_input(api::buffer_of(pixels.data, pixels.format), as_stored), name};
}

ops::Selection selection_of(const Selection& from) {
  ops::Selection selection{.is_inverted = from.is_inverted, .feather = blur_of(from.feather).size};
  if (from.mask.data != nullptr) selection.file = side_of(from.mask, "buffer");
  for (const auto& [x, y, width, height] : from.rectangles) {
    require(is_within(width, 1, kMaxSide) && is_within(height, 1, kMaxSide) &&
                is_within(x, -kMaxSide, kMaxSide) && is_within(y, -kMaxSide, kMaxSide),
            "a rectangle is empty or out of range");
    selection.regions.push_back({{1.0 * width},
                                 {1.0 * height},
                                 {1.0 * x},
                                 {1.0 * y},
                                 "rectangle " + std::to_string(selection.regions.size())});
  }
  return selection;
}

PerAxis<Edge> both_edges(Settings::Edge edge) { return {api::edge_of(edge), api::edge_of(edge)}; }

double checked_angle(double degrees) {
  require(is_within(degrees, -360, 360), "the angle must be from -360 to 360");
  return degrees;
}

void check_glow(double threshold, double strength) {
  require(is_within(threshold, 0, 1e30) && is_within(strength, 0, 1e6),
          "the threshold or the strength is out of range");
}

ops::Split split_of(const Gaussian& size, double edge_stops) {
  require(is_within(edge_stops, 0, 100), "edge_stops must be from 0 to 100");
  return {blur_of(size), edge_stops > 0, edge_stops};
}

}  // namespace

struct Chain::Steps {
  std::vector<Maker> makers;
  bool reads_stored_values = false;
  bool last_takes_mask = false;

  static Chain& add(Chain& chain, Maker maker, bool takes_mask = true) {
    const auto steps = std::make_shared<Steps>(*chain.steps_);
    steps->makers.push_back(std::move(maker));
    steps->last_takes_mask = takes_mask;
    chain.steps_ = steps;
    return chain;
  }

  ops::Operation operation() const {
    ops::Operation whole = makers.empty() ? ops::Operation() : makers[0]();
    for (std::size_t step = 1; step < makers.size(); ++step) whole = ops::chain(whole, makers[step]());
    return whole;
  }
};

Chain::Chain() : steps_(std::make_shared<Steps>()) {}

Chain& Chain::blur(const Gaussian& size, bool grows) {
  return Steps::add(*this, always(ops::blur(blur_of(size), {grows})), !grows);
}

Chain& Chain::blur_cube_map(double sigma) {
  ops::Blur blur = blur_of(sigma);
  blur.how.sphere = Sphere::cube;
  return Steps::add(*this, always(ops::blur(blur)));
}

Chain& Chain::blur_by_map(const Gaussian& size, const Pixels& map) {
  require(!size.is_latlong, "a blur by a map is not for panoramas");
  return Steps::add(*this, always(ops::variable_blur(blur_of(size), side_of(map, "buffer"))));
}

Chain& Chain::blur_stack(const Gaussian& size, double sigma_z) {
  require(is_within(sigma_z, 0, kMaxSigma), "sigma_z is out of range");
  api::blaming_arguments([&] { ops::validate_stack(blur_of(size).on_any_picture(), sigma_z); });
  return Steps::add(*this, always(ops::blur(blur_of(size), {.sigma_z = sigma_z})));
}

Chain& Chain::blur_at_angle(const Gaussian& size, double angle) {
  require(!size.is_latlong, "a blur at an angle is not for panoramas");
  return Steps::add(*this, always(ops::blur(blur_of(size), {.angle = checked_angle(angle)})));
}

Chain& Chain::lens(double radius, int blades, double angle, Settings::Edge edge) {
  require(is_within(radius, 0, ops::kMostKernelReach), "the radius is out of range");
  require(blades == 0 || is_within(blades, 3, ops::kMostBlades), "the blades must be 0, or from 3 to 64");
  return Steps::add(*this, always(ops::lens({radius}, blades, checked_angle(angle), both_edges(edge))));
}

Chain& Chain::motion(double length, double angle, Settings::Edge edge) {
  require(is_within(length, 0, 2 * ops::kMostKernelReach), "the length is out of range");
  return Steps::add(*this, always(ops::motion({length}, checked_angle(angle), both_edges(edge))));
}

Chain& Chain::convolve(const Pixels& kernel, bool normalizes, Settings::Edge edge) {
  return Steps::add(
      *this, always(ops::convolve({side_of(kernel, "the kernel buffer"), normalizes}, both_edges(edge))));
}

Chain& Chain::glow_by_kernel(const Pixels& kernel, double threshold, double strength) {
  check_glow(threshold, strength);
  return Steps::add(*this,
                    always(ops::glow({{}, threshold, strength, side_of(kernel, "the kernel buffer")})));
}

Chain& Chain::resize(int width, int height, Fit fit) {
  require(is_within(width, 0, kMaxSide) && is_within(height, 0, kMaxSide) && width + height > 0,
          "the size is out of range");
  using To = ops::Resize::Fit;
  return Steps::add(*this,
                    always(ops::resize({width, height, 100,
                                        fit == Fit::cover   ? To::cover
                                        : fit == Fit::exact ? To::exact
                                                            : To::inside})),
                    false);
}

Chain& Chain::sharpen(const Gaussian& size, double amount, double threshold) {
  require(is_within(amount, 0, 1000) && threshold >= 0, "the amount or the threshold is out of range");
  return Steps::add(*this, always(ops::sharpen({blur_of(size), amount, threshold})));
}

Chain& Chain::highpass(const Gaussian& size) {
  const Maker maker = always(ops::highpass(blur_of(size)));
  if (steps_->makers.empty()) steps_ = std::make_shared<Steps>(Steps{.reads_stored_values = true});
  return Steps::add(*this, maker);
}

Chain& Chain::flat_field(const Gaussian& size) {
  return Steps::add(*this, always(ops::flat_field(blur_of(size))));
}

Chain& Chain::glow(const Gaussian& size, double threshold, double strength) {
  require(!size.is_latlong, "a glow is not for panoramas");
  check_glow(threshold, strength);
  return Steps::add(*this, always(ops::glow({blur_of(size), threshold, strength})));
}

Chain& Chain::shadow(double sigma, int offset_x, int offset_y, const float (&colour)[4], bool grows) {
  require(is_within(offset_x, -ops::kMaxOffset, ops::kMaxOffset) &&
              is_within(offset_y, -ops::kMaxOffset, ops::kMaxOffset),
          "the offset is out of range");
  for (const float value : colour) require(is_within(value, 0, 1), "the colour must be from 0 to 1");
  return Steps::add(
      *this,
      always(ops::shadow(
          {blur_of(sigma).size, {offset_x, offset_y}, {colour[0], colour[1], colour[2]}, colour[3], grows})),
      !grows);
}

Chain& Chain::fill(const Selection& holes) {
  return Steps::add(*this, always(ops::fill(selection_of(holes))), false);
}

Chain& Chain::depth_of_field(double sigma, double focus, const Pixels& depth) {
  return depth_of_field(sigma, focus, depth, sigma);
}

Chain& Chain::depth_of_field(double sigma, double focus, const Pixels& depth, double max_sigma, int blades) {
  require(is_within(focus, 0, 1e30) && is_within(max_sigma, 0, kMaxSigma),
          "the focus or max_sigma is out of range");
  require(is_within(blades, -1, 0) || is_within(blades, 3, ops::kMostBlades),
          "the blades must be -1, 0, or from 3 to 64");
  return Steps::add(*this, always(ops::depth_of_field({blur_of(sigma).size,
                                                       focus,
                                                       {side_of(depth, "the depth buffer")},
                                                       ops::Length{max_sigma},
                                                       blades < 0 ? std::nullopt : std::optional(blades)})));
}

Chain& Chain::tonemap(const Tone& tone) {
  ops::ToneSettings settings = tone_settings(tone);
  if (tone.detail == 1) settings.look.detail.reset();
  return Steps::add(*this, always(ops::tonemap(settings)));
}

Chain& Chain::tonemap(const Tone& tone, double black, double white) {
  require(is_within(black, 0, 1) && white >= 1, "the black or the white is out of range");
  ops::ToneSettings settings = tone_settings(tone);
  settings.look.black = black;
  settings.look.white = white;
  return Steps::add(*this, always(ops::tonemap(settings)));
}

Chain& Chain::base(const Gaussian& size, double edge_stops) {
  return Steps::add(
      *this, [split = split_of(size, edge_stops)] { return ops::Splitter().base(split); }, false);
}

Chain& Chain::detail(const Gaussian& size, double edge_stops) {
  return Steps::add(
      *this, [split = split_of(size, edge_stops)] { return ops::Splitter().detail(split); }, false);
}

Chain& Chain::pyramid_level(int level, int count, bool is_laplacian) {
  require(level >= 0 && level < count && count <= ops::Pyramid::kMostLevels,
          "the level or the count is out of range");
  return Steps::add(*this, [=] { return ops::Pyramid(count, is_laplacian).level(level); }, false);
}

Chain& Chain::collapse(const std::vector<Pixels>& coarser_levels) {
  require(steps_->makers.empty(), "collapse can only come first");
  std::vector<ops::SideInput> levels;
  levels.reserve(coarser_levels.size());
  for (const Pixels& level : coarser_levels) levels.push_back(side_of(level, "a coarser level", false));
  return Steps::add(*this, always(ops::collapse(levels)), false);
}

Chain& Chain::only_in(const Selection& selection) {
  require(steps_->last_takes_mask, "the last operation takes no selection, or has one");
  const ops::Selection where = selection_of(selection);
  require(where.is_given(), "the selection has neither a mask nor a rectangle");
  const auto steps = std::make_shared<Steps>(*steps_);
  steps->makers.back() = [maker = steps_->makers.back(), where] { return ops::masked(maker(), where); };
  steps->last_takes_mask = false;
  steps_ = steps;
  return *this;
}

Format Chain::result_format(const Format& input) const {
  const float unread = 0;
  const Picture result = api::blaming_arguments([&] {
    return ops::result_of(steps_->operation(), *ops::buffer_input(api::buffer_of(&unread, input)));
  });
  Format format = input;
  format.width = result.canvas().width;
  format.height = result.canvas().height;
  format.channels = static_cast<int>(result.channels.size());
  format.alpha = result.layers.front().alpha;
  format.row_bytes = 0;
  return format;
}

Chain::Report Chain::run(const Pixels& input, void* output, const Format& output_format,
                         Settings::Backend backend) const {
  const ops::Buffer from = api::buffer_of(input.data, input.format);
  const ops::Buffer to = api::buffer_of(output, output_format);
  const std::unique_ptr<Backend> worker = api::open_backend(backend);
  const Warnings warnings = api::run(steps_->operation(), from, to, *worker, steps_->reads_stored_values);
  Report report{worker->on_gpu() ? Settings::Backend::gpu : Settings::Backend::cpu};
  for (const Warning& warning : warnings) report.warnings.push_back(warning.text);
  return report;
}

}  // namespace pyrblur
