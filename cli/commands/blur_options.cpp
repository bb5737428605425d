#include "cli/commands/blur_options.h"
#include "cli/commands/kernel_options.h"

#include <fmt/format.h>

#include <algorithm>

namespace pyrblur::cli {
namespace {

const std::vector<std::pair<std::string, Method>>& methods() {
  static const std::vector<std::pair<std::string, Method>> table{
      {"pyramid", Method::pyramid},     {"direct", Method::direct},   {"iir", Method::iir},
      {"diffusion", Method::diffusion}, {"poisson", Method::poisson}, {"resize", Method::resize}};
  return table;
}

}  // namespace

void BlurOptions::declare_size(Options& options, const std::string& what) {
  const auto add = [this](Size::Kind kind) {
    return [this, kind](const std::string& text) { add_size(text, kind); };
  };
  options
      .custom("-s,--sigma", "S", fmt::format("Standard deviation of {}: 8, 8x2 or 1.5%", what),
              add(Size::Kind::sigma))
      .repeatable()
      .common();
  options
      .custom("-w,--width", "W", "The same as full width at half maximum, 2.35482 sigma",
              add(Size::Kind::width))
      .repeatable();
}

void BlurOptions::declare_method(Options& options) {
  options
      .custom("-l,--levels", "R", "The size as a real number of pyramid levels: 4.5 or 3x1",
              [this](const std::string& text) { add_size(text, Size::Kind::levels); })
      .repeatable();
  filter_.declare(options, "Analysis filter (gaussian; with --levels, quasi), or a mask such as 13,19,19,13");
  options.choice("-m,--method", "M", "How to compute the blur (pyramid)", method_, methods());
}

void BlurOptions::declare_edge(Options& options) {
  declare_edge_option(options, [this](const EdgeRule& rule) {
    edge_ = rule;
  }).suggest({"mirror", "clamp", "wrap", "zero", "latlong", "cube"});
}

void BlurOptions::add_size(const std::string& text, Size::Kind kind) {
  if (!sizes_.empty() && sizes_.front().kind != kind) {
    throw UsageError("give only one kind of size: --sigma, --width or --levels");
  }
  sizes_.push_back(parse_size(text, kind));
  size_texts_.emplace_back(trim(text));
}

std::optional<PaperFilter> BlurOptions::paper_filter(Size::Kind kind) const {
  const bool by_levels = kind == Size::Kind::levels;
  std::optional<PaperFilter> filter = filter_.resolve(by_levels ? "quasi" : "gaussian");
  if (by_levels && !filter)
    throw UsageError("--levels is not for the gaussian filter; use --sigma, or --filter quasi");
  return filter;
}

void BlurOptions::apply_to(batch::Recipe& recipe) const {
  if (sizes_.empty()) throw UsageError("no size given; add one such as --sigma 8");
  for (const Size& size : sizes_) blur_of(size).on_any_picture();
  if (sizes_.size() > 1 && recipe.sizes.size() > 1)
    throw UsageError("only one command of a chain can have several sizes");
  if (sizes_.size() > 1 || recipe.sizes.empty()) recipe.sizes = size_texts_;
  for (const auto& [name, method] : methods()) {
    if (method == method_ && !uses_backend(method)) recipe.cpu_only = "--method " + name;
  }
}

ops::Blur BlurOptions::blur_of(const Size& size) const {
  const EdgeRule rule = edge_.value_or(EdgeRule());
  return {size,
          {.edge = rule.edge, .method = method_, .filter = paper_filter(size.kind), .sphere = rule.sphere},
          !edge_};
}

}  // namespace pyrblur::cli
