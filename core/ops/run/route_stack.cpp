// A stage that spans pages. They become one tall picture, to which the stage is applied as any other is.

#include <fmt/format.h>

#include "core/ops/run/route.h"

namespace pyrblur::ops {

std::shared_ptr<const Image> Route::run_stack(const Prepared& work, std::size_t index) {
  Stage stage = work.stages[index];
  const int pages = static_cast<int>(job_.input().parts().size());
  const int height = stage.canvas.height;
  if (1L * pages * height > kMaxSide)
    throw Error(fmt::format("its pages have more than {} rows together", kMaxSide));
  const Window all{0, 0, stage.canvas.width, pages * height};

  const auto input = std::make_shared<Image>(work.input_of(index).shape(all));
  std::vector<RowFunction> coverages;
  for (int page = 0; page < pages; ++page) {
    const std::shared_ptr<const Prepared> other = prepare(page);
    if (other->stages.size() <= index || other->stages[index].canvas != stage.canvas ||
        other->input_of(index).channels != work.input_of(index).channels)
      throw Error(fmt::format(
          "a blur across pages needs equal pages, but page {} differs from the first in size or channels",
          page + 1));
    const Origin part = Origin::of_part(job_.input(), page);
    const Origin origin = index == 0 ? part : run_to_image(*other, index, [&](RowSink& sink) {
      write_stages(*other, index, part, sink);
    });
    ViewSink sink(input->view().crop({0, all.width}, {page * height, (page + 1) * height}));
    copy_rows(*origin.open(stage.canvas), sink);
    if (const std::optional<StageMask>& mask = other->stages[index].mask)
      coverages.push_back(mask->load().read);
  }

  if (stage.before)
    stage.before = [=, before = stage.before](int y, Range columns, const float* from, float* to) {
      before(y % height, columns, from, to);
    };
  if (stage.mask)
    stage.mask->load = [&] {
      return Coverage{
          [&](int y, Range columns, float* shares) { coverages[y / height](y % height, columns, shares); }};
    };
  stage.canvas = stage.output_canvas = stage.output.data = all;
  Origin origin = Origin::of_image(*input, all, all, input);
  origin.may_have_gaps = lets_gaps_through(work, index);
  origin.is_input = index == 0;
  const auto result = std::make_shared<Image>(stage.output.shape(all));
  ViewSink sink(result->view());
  run_segment({work.part, work.input_of(index), {stage}}, 0, 1, origin, sink);
  return result;
}

Origin Route::page_of_stack(const Prepared& work, std::size_t index) {
  std::shared_ptr<const Image>& stack = stacks_[index];
  if (!stack) stack = run_stack(work, index);
  const Stage& stage = work.stages[index];
  const int height = stage.canvas.height;
  Origin page = Origin::of_image(
      stack->view().crop({0, stack->width()}, {work.part * height, (work.part + 1) * height}), stage.canvas,
      stage.output.data, stack);
  page.may_have_gaps = lets_gaps_through(work, index + 1);
  return page;
}

}  // namespace pyrblur::ops
