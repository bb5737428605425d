#include "core/ops/mask/selection.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/ops/mask/coverage.h"

namespace pyrblur::ops {
namespace {

// Returns the pixels of a region, counted from the corner of the picture's canvas as it is stored.
Window place(const Region& region, const Picture& picture) {
  const auto pixels = [&](Length length) {
    return static_cast<int>(std::clamp<double>(std::round(length.on(picture)), -kMaxSide, kMaxSide));
  };
  const Window wanted{pixels(region.x), pixels(region.y), std::max(pixels(region.width), 1),
                      std::max(pixels(region.height), 1)};
  const Shape stored = picture.shape(picture.display);
  const PerAxis<int> size = to_stored_axes<int>({stored.width, stored.height}, picture.orientation);
  const Window inside = overlap({0, 0, size.x, size.y}, wanted);
  if (inside.width == 0 || inside.height == 0)
    throw Error(
        fmt::format("the region {} lies outside the picture, which is {}x{}", region.name, size.x, size.y));
  Window window = to_stored_window(inside, stored, picture.orientation);
  window.x += picture.display.x - picture.canvas().x;
  window.y += picture.display.y - picture.canvas().y;
  return window;
}

}  // namespace

void Selection::declare(Parameters& parameters, bool marks_holes) {
  marks_holes_ = marks_holes;
  parameters.group("Mask");
  if (marks_holes) {
    parameters.image("--mask", "MASK", "Fill where this image is white, rather than where alpha is 0", file_)
        .common();
  } else {
    parameters.image("--mask", "MASK", "Change only where this image is white; greys mix", file_);
  }
  parameters
      .custom("--region", "WxH+X+Y", "Change only this rectangle, from the top left; may be repeated",
              [this](const std::string& text) { regions_.push_back(parse_region(text)); })
      .typed(Parameter::Type::region)
      .repeatable();
  parameters.flag("--invert-mask", "Change everything else", is_inverted_);
  parameters
      .custom("--feather", "S", "Soften the mask's edge by this sigma",
              [this](const std::string& text) { feather_ = parse_size(text, Size::Kind::sigma); })
      .typed(Parameter::Type::size);
}

void Selection::check() const {
  if (!is_given() && is_inverted_) throw UsageError("--invert-mask needs --mask or --region");
  if (!is_given() && feather_) throw UsageError("--feather needs --mask or --region");
}

void Selection::report_empty(const Job& job, const std::string& name) const {
  // A map of dust and scratches may well be empty for a clean picture.
  if (marks_holes_ && file_.index && !is_inverted_)
    return job.host.warn({name + " is all black, so nothing is filled; white marks the pixels to fill"});
  throw Error(fmt::format("nothing is selected by {}, so nothing would change", name));
}

std::shared_ptr<graph::CoverageNode> Selection::coverage(const Picture& picture,
                                                         const Context& context) const {
  if (!is_given()) return nullptr;
  CoverageSpec spec{.shape = picture.shape(picture.canvas()).with_channels(1),
                    .is_inverted = is_inverted_,
                    .feather = feather_.value_or(Size()).on(picture)};
  for (const Region& region : regions_) spec.regions.push_back(place(region, picture));

  std::optional<SidePlane> file;
  if (file_.index) file.emplace(context.image(file_), picture, context);
  const std::string name = file ? "the mask " + context.image(file_).name : "the area of the regions";
  if (file && !file->has_same_shape()) {
    throw Error(
        fmt::format("{} has {}x{} pixels, which is another shape than the picture's {}x{} as displayed", name,
                    file->size().x, file->size().y, file->picture_size().x, file->picture_size().y));
  }
  const Job& job = context.job;
  const std::size_t bytes =
      file ? coverage_of_file_bytes(spec, *file, job.backend) : coverage_of_regions_bytes(spec);
  return std::make_shared<graph::CoverageNode>(picture, name, bytes, [this, spec, file, name, &job] {
    graph::Coverage loaded = file ? coverage_of_file(spec, *file, job.backend) : coverage_of_regions(spec);
    if (loaded.areas.empty()) report_empty(job, name);
    return loaded;
  });
}

}  // namespace pyrblur::ops
