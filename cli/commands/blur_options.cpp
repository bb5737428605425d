#include "cli/commands/blur_options.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/image/orientation.h"

namespace pyrblur::cli {
namespace {

const std::vector<std::pair<std::string, Method>>& methods() {
  static const std::vector<std::pair<std::string, Method>> table{
      {"pyramid", Method::pyramid},     {"direct", Method::direct},   {"iir", Method::iir},
      {"diffusion", Method::diffusion}, {"poisson", Method::poisson}, {"resize", Method::resize}};
  return table;
}

template <class T>
PerAxis<T> to_stored_axes(PerAxis<T> displayed, const io::Part& part) {
  return is_transposed(part.orientation) ? PerAxis<T>{displayed.y, displayed.x} : displayed;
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
  options
      .custom("-e,--edge", "E", "Beyond the border (mirror); per axis as wrap:clamp",
              [this](const std::string& text) { edge_ = parse_edge(text); })
      .suggest({"mirror", "clamp", "wrap", "zero", "latlong"})
      .common();
}

void BlurOptions::add_size(const std::string& text, Size::Kind kind) {
  if (!sizes_.empty() && sizes_.front().kind != kind) {
    throw UsageError("give only one kind of size: --sigma, --width or --levels");
  }
  sizes_.push_back(parse_size(text, kind));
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
  for (const Size& size : sizes_) {
    spec_for_any_image(static_cast<int>(recipe.sizes.size()));
    recipe.sizes.push_back(size.text);
  }
  for (const auto& [name, method] : methods()) {
    if (method == method_ && !uses_backend(method)) recipe.cpu_only = "--method " + name;
  }
}

BlurSpec BlurOptions::spec(int size, const io::Part& part) const {
  if (edge_.latlong && is_transposed(part.orientation)) {
    throw Error("--edge latlong needs rows of equal latitude, but this image is stored on its side");
  }
  const Size& chosen = sizes_.at(size);
  const PerAxis<double> amount = chosen.resolve(std::min(part.display.width, part.display.height));
  return checked_spec(chosen.kind, to_stored_axes(amount, part), to_stored_axes(edge_.edge, part));
}

BlurSpec BlurOptions::spec_for_any_image(int size) const {
  constexpr double kHarmlessSigma = 8;
  const Size& chosen = sizes_.at(size);
  const PerAxis<double> pixels = chosen.resolve(0);
  return checked_spec(
      chosen.kind,
      {chosen.is_percent.x ? kHarmlessSigma : pixels.x, chosen.is_percent.y ? kHarmlessSigma : pixels.y},
      edge_.edge);
}

BlurSpec BlurOptions::checked_spec(Size::Kind kind, PerAxis<double> amount, PerAxis<Edge> edge) const {
  BlurSpec spec{.edge = edge, .method = method_, .filter = paper_filter(kind), .latlong = edge_.latlong};
  if (kind == Size::Kind::levels) {
    spec.levels = amount;
  } else {
    spec.sigma = amount;
  }
  validate(spec);
  return spec;
}

}  // namespace pyrblur::cli
