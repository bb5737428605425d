// Gaussian or Laplacian levels, each half the size of the one before. They are made from the picture as it is
// displayed, so that they still fit together after a format without orientation has turned them upright.

#include <algorithm>
#include <cmath>

#include "core/graph/buffering.h"
#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/levels/level_label.h"
#include "core/ops/levels/levels.h"
#include "core/ops/operation.h"

namespace pyrblur::ops {
namespace {

NodePtr reduced(const NodePtr& fine, Backend& backend) {
  const Shape shape = next_level(fine->shape());
  Picture picture = fine->picture;
  picture.data = picture.display = {0, 0, shape.width, shape.height};
  // The cache keeps this reduction from being joined to the next, which would round differently.
  return graph::cached(std::make_shared<graph::FilterNode>(
      fine, picture, picture.data, Work::of_plan(backend, level_reduction(fine->shape()))));
}

NodePtr laplacian(const NodePtr& fine, const NodePtr& coarse, Backend& backend) {
  const Plan expansion = level_expansion(fine->shape());
  const std::size_t bytes =
      Work::table_bytes(expansion) + backend.working_bytes(expansion, fine->shape().channels);
  return graph::draw({fine, coarse}, fine->picture, fine->window, bytes,
                     [&backend](std::span<const ConstView> images, RowSink& sink) {
                       add_expanded(backend, images[0], -1, images[1], sink);
                     });
}

// Level 0 keeps the windows and the data channels, for collapse to hand on.
Picture level_picture(const Picture& input, const LevelLabel& label, Shape upright_shape) {
  Picture picture = input;
  const Window canvas = picture.data = input.canvas();
  picture.notes = label.to_notes();
  if (label.laplacian) picture.depth = SampleType::f32;
  if (label.laplacian && label.level + 1 < label.count && picture.units == Picture::Units::same)
    picture.units = Picture::Units::difference;
  if (label.level == 0) return picture;

  const auto [width, height] =
      to_stored_axes<int>({upright_shape.width, upright_shape.height}, picture.orientation);
  picture.display = picture.data = {0, 0, width, height};
  picture.data_channels.clear();
  // A level of an odd size reaches past the picture, on the side that is displayed at the right or the
  // bottom.
  const double scale = std::exp2(label.level);
  const PerAxis<bool> is_mirrored = mirrored_axes(picture.orientation);
  picture.placement = input.placement.then({{canvas.x + (is_mirrored.x ? canvas.width - scale * width : 0),
                                             canvas.y + (is_mirrored.y ? canvas.height - scale * height : 0)},
                                            {scale, scale}});
  return picture;
}

class PyramidOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "pyramid",
            .rank = 90,
            .summary = "Write the Gaussian or Laplacian levels of images",
            .usage = "INPUT... -o TEMPLATE [OPTION...]",
            .examples = {"pyrblur pyramid scene.exr -o 'p{level}.exr' --laplacian",
                         "pyrblur pyramid photo.jpg -o '{stem}_{level}.jpg' --count 4"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Levels");
    parameters
        .flag("--laplacian", "Write the differences between levels, which collapse adds up again",
              is_laplacian_)
        .common();
    parameters
        .integer("--count", "N", "At most this many levels (all, down to one pixel)", most_levels_, 1,
                 LevelLabel::kMostLevels)
        .common();
  }

  Traits traits() const override {
    return {.place = Traits::Place::last,
            .masking = Traits::Masking::none,
            .has_levels = true,
            .needs_lossless = is_laplacian_,
            .needs_signed_floats = is_laplacian_,
            .default_format = is_laplacian_ ? "exr" : ""};
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    Backend& backend = context.job.backend;
    Nodes gaussians{graph::cached(graph::upright(graph::over_canvas(input)))};
    const int count =
        context.level_count.value_or(std::min(level_count(gaussians[0]->shape()), most_levels_));
    while (std::ssize(gaussians) < count) gaussians.push_back(reduced(gaussians.back(), backend));

    Nodes levels;
    for (int level = 0; level < count; ++level) {
      const NodePtr node = is_laplacian_ && level + 1 < count
                               ? laplacian(gaussians[level], gaussians[level + 1], backend)
                               : gaussians[level];
      const Picture picture = level_picture(input->picture, {is_laplacian_, level, count}, node->shape());
      levels.push_back(graph::as_stored(node, picture, picture.data));
    }
    return levels;
  }

  std::optional<Picture> carry_data_part(const Picture& part, int result) const override {
    Picture kept = part;
    kept.must_stay_data = true;
    return result == 0 ? std::optional(kept) : std::nullopt;
  }

 private:
  bool is_laplacian_ = false;
  int most_levels_ = LevelLabel::kMostLevels;
};

}  // namespace

std::unique_ptr<Operation> make_pyramid() { return std::make_unique<PyramidOperation>(); }

}  // namespace pyrblur::ops
