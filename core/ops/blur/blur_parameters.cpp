#include "core/ops/blur/blur_parameters.h"

#include <fmt/format.h>

#include "core/ops/blur/cube.h"

namespace pyrblur::ops {
namespace {

const std::vector<std::pair<std::string, Method>>& methods() {
  static const std::vector<std::pair<std::string, Method>> table{
      {"pyramid", Method::pyramid},     {"direct", Method::direct},   {"iir", Method::iir},
      {"diffusion", Method::diffusion}, {"poisson", Method::poisson}, {"resize", Method::resize}};
  return table;
}

}  // namespace

void BlurParameters::declare_size(Parameters& parameters, const std::string& what) {
  parameters
      .size("-s,--sigma", "S", fmt::format("Standard deviation of {}: 8, 8x2 or 1.5%", what),
            Size::Kind::sigma, sizes_)
      .common();
  parameters.size("-w,--width", "W", "The same as full width at half maximum, 2.35482 sigma",
                  Size::Kind::width, sizes_);
}

void BlurParameters::declare_method(Parameters& parameters) {
  parameters.size("-l,--levels", "R", "The size as a real number of pyramid levels: 4.5 or 3x1",
                  Size::Kind::levels, sizes_);
  filter_.declare(parameters,
                  "Analysis filter (gaussian; with --levels, quasi), or a mask such as 13,19,19,13");
  parameters.choice("-m,--method", "M", "How to compute the blur ({})", method_, methods());
}

BlurSpec BlurParameters::spec_of(const Size& size, const Picture& picture) const {
  const bool by_levels = size.kind == Size::Kind::levels;
  BlurSpec spec{.edge = to_stored_axes(edge.rule().edge, picture.orientation),
                .method = method_,
                .filter = filter_.resolve(by_levels ? "quasi" : "gaussian"),
                .sphere = edge.rule().sphere};
  if (by_levels && !spec.filter)
    throw UsageError("--levels is not for the gaussian filter; use --sigma, or --filter quasi");
  if (spec.sphere == Sphere::latlong && is_transposed(picture.orientation))
    throw Error("a latlong panorama needs rows of equal latitude, but this image is stored on its side");
  (by_levels ? spec.levels.emplace() : spec.sigma) = size.on(picture);
  validate(spec);
  return spec;
}

BlurSpec BlurParameters::check() const {
  if (!has_size()) throw UsageError("no size given; add one such as --sigma 8");
  constexpr Length kHarmless{8};
  BlurSpec spec;
  for (Size size : sizes_.sizes) {
    for (Length* length : {&size.length.x, &size.length.y})
      *length = length->is_percent ? kHarmless : *length;
    spec = spec_of(size, {});
  }
  return spec;
}

std::string BlurParameters::cpu_only_cause() const {
  for (const auto& [name, method] : methods()) {
    if (method == method_ && !uses_backend(method)) return "--method " + name;
  }
  return {};
}

BlurSpec BlurParameters::on(const Picture& picture, const Context& context) const {
  return spec_of(sizes_.sizes.at(sizes_.sizes.size() > 1 ? context.size : 0), picture);
}

BlurSpec BlurParameters::following_tag(const Picture& picture, const Context& context) const {
  BlurSpec spec = on(picture, context);
  if (edge.is_given() || spec.is_identity()) return spec;
  const bool fits = picture.sphere == Sphere::cube
                        ? suits_cube(spec) && is_cube_map(picture.shape(picture.canvas()))
                        : !is_transposed(picture.orientation);
  if (fits) {
    spec.sphere = picture.sphere;
  } else {
    edge.warn_if_sphere(picture, context.job);
  }
  return spec;
}

BlurSpec upright_spec(BlurSpec spec, int orientation) {
  spec.sigma = to_stored_axes(spec.sigma, orientation);
  spec.edge = to_stored_axes(spec.edge, orientation);
  if (spec.levels) spec.levels = to_stored_axes(*spec.levels, orientation);
  return spec;
}

}  // namespace pyrblur::ops
