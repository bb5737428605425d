#include "core/ops/fill/fill_operation.h"

#include "core/ops/fill/inpaint.h"

namespace pyrblur::ops {
namespace {

// A single channel of floats is as likely to be heights or counts, whose slopes should stay straight.
bool is_light(const Picture& picture) {
  return picture.values == Picture::Values::light &&
         (!picture.is_float || picture.layers.front().colour.size() == 3);
}

Stage fill_selected(const Selection& selection, const Picture& picture, const Context& context) {
  const Mask mask(selection, picture, context);
  Job& job = context.job;
  const std::string name = selection.file ? "the mask " + selection.file->name : "the selection";
  const auto bytes = [=](Shape shape) { return mask.bytes() + fill_bytes(shape); };
  return Stage::drawing(picture, bytes, [=, &job](ConstView image, RowSink& sink) {
    const Coverage coverage = mask.load();
    if (coverage.areas.empty() && (!selection.file || selection.is_inverted))
      throw Error("nothing is selected, so nothing would change");
    if (coverage.areas.empty())
      job.warn({name + " is all black, so nothing is filled; white marks the pixels to fill"});
    if (!fill_masked(image, compute_image(image.shape.with_channels(1), coverage.read), is_light(picture),
                     sink))
      throw Error(name +
                  " covers every pixel, so there is nothing to fill from; black marks the pixels to keep");
  });
}

}  // namespace

Operation fill(const Selection& selection) {
  return {[=](const Picture& picture, const Context& context) -> Stages {
    if (selection.is_given()) return {fill_selected(selection, picture, context)};
    const int alpha = picture.layers.front().alpha;
    if (alpha < 0)
      context.job.warn({"it has no alpha, so there is nothing to fill",
                        has_unchosen_alpha(picture) ? Remedy::choose_colour_and_alpha : Remedy::give_mask});

    return {Stage::drawing(picture, fill_bytes, [=](ConstView image, RowSink& sink) {
      // Gaps have been filled in all the same.
      if (alpha < 0) return write_all(image, sink);
      if (!fill_transparent(image, alpha, is_light(picture), sink))
        throw Error("every pixel is transparent, so there is nothing to fill from");
    })};
  }};
}

}  // namespace pyrblur::ops
