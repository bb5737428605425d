#include "core/ops/levels/pyramid_operation.h"

#include <utility>

#include "core/image/orientation.h"
#include "core/ops/levels/level_label.h"
#include "core/ops/levels/levels.h"

namespace pyrblur::ops {

// The levels of one part. They are made from the picture as displayed, so that they still fit together after
// a format without orientation has turned them upright.
class Pyramid::Levels {
 public:
  void write(Backend& backend, ConstView picture, int part, int orientation, const LevelLabel& label,
             RowSink& sink) {
    const auto finest = [&] { return orientation == 1 ? picture : std::as_const(upright_).view(); };
    if (std::exchange(part_, part) != part) {
      coarser_.clear();
      upright_ = orientation == 1 ? Image() : reorient(Image::copy_of(picture), orientation, 1);
      ViewSource source(finest());
      coarser_ = reduced_levels(backend, source, label.count);
    }
    const ConstView gaussian = label.level > 0 ? coarser_[label.level - 1] : finest();
    const auto write_upright = [&](RowSink& to) {
      if (!label.laplacian || label.level + 1 == label.count) return write_all(gaussian, to);
      add_expanded(backend, gaussian, -1, coarser_[label.level], to);
    };
    if (orientation == 1) return write_upright(sink);
    Image image(gaussian.shape);
    ViewSink image_sink(image.view());
    write_upright(image_sink);
    write_all(reorient(std::move(image), 1, orientation), sink);
  }

 private:
  int part_ = -1;
  Image upright_;
  std::vector<Image> coarser_;
};

Pyramid::Pyramid(int count, bool is_laplacian)
    : count_(count), is_laplacian_(is_laplacian), kept_(std::make_shared<Levels>()) {}

int Pyramid::levels_of(const Picture& picture) { return level_count(picture.shape(picture.canvas())); }

Operation Pyramid::level(int level) const {
  const LevelLabel label{is_laplacian_, level, count_};
  const auto prepare = [label, kept = kept_](const Picture& picture, const Context& context) -> Stages {
    Backend& backend = context.backend();
    const int orientation = picture.orientation;
    const auto bytes = [=, &backend](Shape shape) { return levels_bytes(backend, shape, orientation); };
    Stage stage =
        Stage::drawing(picture, bytes, [=, &backend, part = context.part](ConstView image, RowSink& sink) {
          kept->write(backend, image, part, orientation, label, sink);
        });
    Picture& output = stage.output;
    output.notes = label.to_notes();
    if (label.laplacian) output.depth = SampleType::f32;
    if (label.level == 0) return {stage};

    Shape shape = picture.shape(stage.canvas);
    for (int step = 0; step < label.level; ++step) shape = next_level(shape);
    output.display = output.data = stage.output_canvas = {0, 0, shape.width, shape.height};
    output.data_channels.clear();
    const double scale = std::exp2(label.level);
    output.placement = picture.placement.then({{1.0 * stage.canvas.x, 1.0 * stage.canvas.y}, {scale, scale}});
    return {stage};
  };
  return {prepare, level == 0 ? keep_data_if_named : leave_out_data};
}

}  // namespace pyrblur::ops
