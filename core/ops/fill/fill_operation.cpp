// Inpaints what the step's mask selects, alpha included. Without a mask it fills in behind alpha, and the
// picture comes out opaque.

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/fill/inpaint.h"
#include "core/ops/operation.h"

namespace pyrblur::ops {
namespace {

// A single channel of floats is as likely to be heights or counts, whose slopes should stay straight.
bool is_light(const Picture& picture) {
  return picture.values == Picture::Values::light &&
         (!picture.is_float || picture.layers.front().colour.size() == 3);
}

NodePtr fill_selected(const NodePtr& source, const NodePtr& mask, const std::string& name, bool are_light) {
  return graph::draw({source, mask}, source->picture, source->window, fill_bytes(source->shape()),
                     [are_light, name](std::span<const ConstView> images, RowSink& sink) {
                       if (!fill_masked(images[0], images[1], are_light, sink))
                         throw Error(name +
                                     " covers every pixel, so there is nothing to fill from; black "
                                     "marks the pixels to keep");
                     });
}

NodePtr fill_behind_alpha(const NodePtr& source, bool are_light, const Job& job) {
  const int alpha = source->picture.layers.front().alpha;
  if (alpha < 0) {
    job.host.warn({"it has no alpha, so there is nothing to fill", source->picture.has_unchosen_alpha()
                                                                       ? Remedy::choose_colour_and_alpha
                                                                       : Remedy::give_mask});
    // The input's invalid samples have been filled in all the same.
    return graph::draw(source, 0, write_all);
  }
  return graph::draw(source, fill_bytes(source->shape()), [=](ConstView image, RowSink& sink) {
    if (!fill_transparent(image, alpha, are_light, sink))
      throw Error("every pixel is transparent, so there is nothing to fill from");
  });
}

class FillOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "fill",
            .rank = 130,
            .summary = "Inpaint transparent or masked pixels",
            .usage = "INPUT... -o OUTPUT [--mask MASK] [OPTION...]",
            .examples = {"pyrblur fill cutout.png -o filled.png",
                         "pyrblur fill photo.jpg --mask dust.png -o clean.jpg"}};
  }

  void declare(Parameters& /*parameters*/) override {}

  Traits traits() const override { return {.masking = Traits::Masking::marks_holes}; }

  Nodes build(const NodePtr& input, const Context& context) const override {
    Picture picture = input->picture;
    const bool are_light = is_light(picture);
    const NodePtr source = graph::upright(graph::over_canvas(input));
    picture.data = picture.canvas();
    return {graph::as_stored(
        context.mask ? fill_selected(source, graph::upright(context.mask), context.mask->name, are_light)
                     : fill_behind_alpha(source, are_light, context.job),
        picture, picture.data)};
  }
};

}  // namespace

std::unique_ptr<Operation> make_fill() { return std::make_unique<FillOperation>(); }

}  // namespace pyrblur::ops
