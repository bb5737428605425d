#include "core/ops/run/origin.h"

#include "core/image/nonfinite.h"
#include "core/image/pipe.h"
#include "core/ops/fill/inpaint.h"

namespace pyrblur::ops {

Origin Origin::of_part(Input& input, int part) {
  const Open open = [&input, part](Window canvas) { return input.open(part, canvas); };
  return {open, open, false, input.parts()[part].may_have_gaps(), true};
}

Origin Origin::of_image(ConstView pixels, Window canvas, Window data,
                        const std::shared_ptr<const void>& owner) {
  const Open open = [=](Window wanted) {
    const auto both =
        std::make_shared<std::pair<ViewSource, std::shared_ptr<const void>>>(ViewSource(pixels), owner);
    return reframed({both, &both->first}, canvas, data, wanted);
  };
  return {open, open, true};
}

Origin Origin::held(Window canvas, Job& job, bool is_careful) const {
  const auto copy = std::make_shared<Image>();
  const std::shared_ptr<RowSource> source = open(canvas);
  // Most files have no gaps, and one that has need not be read to its end before starting over.
  const bool is_watched = may_have_gaps && !is_careful && !source->whole();
  const ConstView pixels = whole_of(*(is_watched ? watched_for_gaps(source) : source), *copy);
  const bool has_gaps = may_have_gaps && !is_watched && count_beyond(pixels, kLargestSafe) > 0;
  if (has_gaps && !is_careful) throw GapFound(count_undeclared_gaps(pixels) > 0);
  if (has_gaps && is_input) report_gaps(job, count_undeclared_gaps(pixels));

  Origin result =
      of_image(pixels, canvas, canvas, copy->empty() ? std::shared_ptr<const void>(source) : copy);
  if (is_input || copy->empty()) result.open_untouched = open_untouched;
  result.may_have_gaps = has_gaps;
  return result;
}

Origin Origin::filled(Window canvas) const {
  if (!may_have_gaps) return *this;
  const auto image = std::make_shared<Image>(read_all(*open(canvas)));
  fill_nonfinite(image->view());
  Origin result = of_image(*image, canvas, canvas, image);
  result.open_untouched = open_untouched;
  return result;
}

}  // namespace pyrblur::ops
