#include "core/ops/blur/blur_operation.h"

#include <set>

#include "core/ops/blur/blur_windows.h"
#include "core/ops/blur/cube.h"
#include "core/ops/blur/volume.h"
#include "core/ops/convolve/convolve_operation.h"
#include "core/ops/convolve/shapes.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

Edge edge_across_pages(const BlurSpec& spec) {
  return spec.edge.x == spec.edge.y && !spec.is_on_sphere() ? spec.edge.x : Edge::mirror;
}

Work stack_work(Backend& backend, const BlurSpec& spec, double sigma_z, Shape page,
                const std::vector<Picture>& parts) {
  const int pages = static_cast<int>(parts.size());
  if (pages == 1) throw Error("a blur across pages needs several, and this image has only one");
  std::vector<int> stacks(pages);
  std::transform(parts.begin(), parts.end(), stacks.begin(), [](const Picture& part) { return part.stack; });
  if (std::set(stacks.begin(), stacks.end()).size() == stacks.size())
    throw Error(
        "a blur across pages runs along depth, and by its description this stack has only channels or times");
  const auto bytes = [=, &backend](Shape shape) {
    const Shape slice{shape.width, pages, shape.channels};
    return pages * shape.float_bytes() +
           thread_count() *
               (blur_bytes(backend, spec, shape) + 3 * slice.float_bytes() + kMostTableBytesPerPixel * pages);
  };
  return Work::of_image(page, bytes, [=, &backend](ConstView stack, RowSink& sink) {
    write_all(blur_volume(backend, spec, sigma_z, edge_across_pages(spec), stack, stacks), sink);
  });
}

Picture grown(Picture picture, const BlurSpec& spec) {
  const auto margin = [](double sigma) { return static_cast<int>(std::ceil(kGrowSigmas * sigma)); };
  const auto [x, y] =
      spec.levels ? blur_radius(spec) : PerAxis<int>{margin(spec.sigma.x), margin(spec.sigma.y)};
  const Window canvas = picture.canvas();
  picture.display = picture.data =
      bounding_window(canvas, {canvas.x - x, canvas.y - y, canvas.width + 2 * x, canvas.height + 2 * y});
  return picture;
}

// The picture is opaque within `opaque`, which counts from the corner of the stage's canvas.
void add_alpha(Stage& stage, PerAxis<Range> opaque) {
  const int channels = static_cast<int>(stage.output.channels.size());
  stage.output.channels.emplace_back("A");
  for (Layer& layer : stage.output.layers) layer.alpha = layer.alpha < 0 ? channels : layer.alpha;
  stage.added_channels = 1;
  stage.before = [=](int y, Range columns, const float* input, float* pixels) {
    for (int x = columns.first; x < columns.last; ++x, input += channels) {
      pixels = std::copy_n(input, channels, pixels);
      *pixels++ = within(opaque.x, x) && within(opaque.y, y) ? 1 : 0;
    }
  };
}

}  // namespace

BlurSpec Blur::on(const Picture& picture) const {
  if (how.sphere == Sphere::latlong && is_transposed(picture.orientation))
    throw Error("a latlong panorama needs rows of equal latitude, but this image is stored on its side");
  BlurSpec spec = how;
  spec.edge = to_stored_axes(how.edge, picture.orientation);
  (size.kind == Size::Kind::levels ? spec.levels.emplace() : spec.sigma) = size.on(picture);
  validate(spec);
  return spec;
}

BlurSpec Blur::on(const Picture& picture, Job& job) const {
  BlurSpec spec = on(picture);
  if (!follows_tag || spec.is_identity()) return spec;
  const bool fits = picture.sphere == Sphere::cube
                        ? suits_cube(spec) && is_cube_map(picture.shape(picture.canvas()))
                        : !is_transposed(picture.orientation);
  if (fits) spec.sphere = picture.sphere;
  if (!fits) warn_if_sphere(picture, spec.edge, job);
  return spec;
}

void warn_if_sphere(const Picture& picture, PerAxis<Edge> edge, Job& job) {
  if (picture.sphere == Sphere::none || edge != PerAxis<Edge>()) return;
  job.warn(
      {picture.sphere == Sphere::cube
           ? "it is tagged as a cube map, but this works on it as a flat strip, so its faces will not join"
           : "it is tagged as a lat-long map, but this works on it as a flat picture, so it will have a "
             "seam"});
}

BlurSpec Blur::on_any_picture() const {
  constexpr Length kHarmless{8};
  Blur fixed = *this;
  for (Length* length : {&fixed.size.length.x, &fixed.size.length.y})
    *length = length->is_percent ? kHarmless : *length;
  return fixed.on({});
}

void validate_stack(const BlurSpec& spec, double sigma_z) {
  validate_for_volume(spec);
  validate({.sigma = {0, sigma_z},
            .edge = {.y = edge_across_pages(spec)},
            .method = spec.method,
            .filter = spec.filter});
}

Stage blur_stage(const Picture& picture, const BlurSpec& spec, Backend& backend) {
  const Window canvas = blur_canvas(picture, spec);
  Stage stage{canvas, picture, canvas, blur_work(backend, spec, picture.shape(canvas))};
  stage.output.data = blurred_window(picture, spec);
  return stage;
}

Operation blur(const Blur& settings, BlurExtras extras) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    BlurSpec spec = settings.on(picture);
    const bool is_slanted = std::fmod(extras.angle, 90) != 0 && spec.sigma.x != spec.sigma.y;
    const bool is_flat = extras.grows || is_slanted;
    if (!is_flat) spec = settings.on(picture, context.job);
    if (spec.is_identity() && extras.sigma_z == 0) return {};
    if (is_flat) warn_if_sphere(picture, spec.edge, context.job);
    if (extras.grows) spec.edge = {Edge::zero, Edge::zero};
    const auto displayed = [&](auto stored) { return to_stored_axes(stored, picture.orientation); };
    const PerAxis<double> sigma = displayed(spec.sigma);

    if (is_slanted) {
      spec.sigma = displayed(rotated_sigmas(sigma, extras.angle));
    } else if (std::fmod(extras.angle, 180) != 0) {
      std::swap(spec.sigma.x, spec.sigma.y);
    }
    const Picture room = extras.grows ? grown(picture, spec) : picture;
    Stage stage = is_slanted ? turned_blur_stage(room, sigma, extras.angle, displayed(spec.edge), context)
                  : extras.sigma_z > 0
                      ? Stage::over(room, stack_work(context.backend(), spec, extras.sigma_z,
                                                     room.shape(room.canvas()), context.job.input().parts()))
                      : blur_stage(room, spec, context.backend());
    stage.is_average = stage.leaves_out_gaps = true;
    stage.spans_pages = extras.sigma_z > 0;
    if (extras.grows && picture.layers.front().alpha < 0 && !picture.has_channel("A"))
      add_alpha(stage, {columns_in(stage.canvas, picture.data), rows_in(stage.canvas, picture.data)});
    return {stage};
  }};
}

}  // namespace pyrblur::ops
