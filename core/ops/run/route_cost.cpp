// The memory that a Route takes. The tests in cli/batch/memory_test.py hold it against the peak that is
// measured.

#include "core/ops/fill/inpaint.h"
#include "core/ops/run/route.h"

namespace pyrblur::ops {
namespace {

// Work on a whole image writes in bands of its own choice, which are no taller than this or than usual.
constexpr int kTallestBand = 512;

std::size_t image_bytes(const Picture& picture, const Window& canvas, int rows = kMaxSide) {
  return picture.shape({0, 0, canvas.width, std::min(rows, canvas.height)}).float_bytes();
}

int usual_band(const Picture& part) {
  return band_rows({part.data.width, 1, static_cast<int>(part.channels.size() + part.data_channels.size())});
}

int rows_waiting(const Stage& stage, const Cost& cost) {
  return std::max(cost.source_rows, reads_twice(stage) ? cost.lead_rows : 0);
}

}  // namespace

// What the first stage's input takes.
std::size_t Route::reading_bytes(const Prepared& work, bool is_held) const {
  const auto reader = [&](int rows) { return job_.input().working_bytes(work.part, rows); };
  const Stage& head = work.stages[0];
  const Cost cost = cost_of(work, 0);
  if (!is_held && !needs_whole_input(work, 0))
    return decodes_twice(work) ? reader(cost.source_rows) + reader(cost.sink_rows)
                               : reader(rows_waiting(head, cost));
  const std::size_t holding =
      image_bytes(work.input_of(0), head.canvas) + reader(band_rows(work.input_of(0).shape(head.canvas)));
  return (is_held ? 0 : holding) + (head.mask ? reader(std::max(cost.sink_rows, kTallestBand)) : 0);
}

Cost Route::cost(int part, bool is_held) {
  const Prepared& work = *prepare(part);
  const int band = usual_band(job_.input().parts()[part]);
  Cost total{.bytes = job_.input().working_bytes(part, band), .sink_rows = band};
  std::size_t stacks = 0;  // which stay to the end
  std::size_t held = 0;    // between two segments
  for (std::size_t first = 0, last = 0; first < work.stages.size(); first = last) {
    last = segment_end(work, first, work.stages.size());
    const Stage& head = work.stages[first];
    const std::size_t input = image_bytes(work.input_of(first), head.canvas);
    std::size_t bytes = first == 0 ? reading_bytes(work, is_held) : held;
    if (first > 0 && needs_whole_input(work, first) && work.input_of(first).data != head.canvas)
      bytes += input;
    if (meets_gaps(work, first) && !head.leaves_out_gaps)
      bytes += input + fill_nonfinite_bytes(work.input_of(first).shape(head.canvas));
    if (head.spans_pages) {
      const std::size_t pages = job_.input().parts().size();
      // The input, its copy with weights, and the masks, all of which have been counted for one page.
      bytes += pages * (input + (head.mask || head.before || meets_gaps(work, first) ? 4 * input : 0) +
                        (head.mask ? head.mask->bytes : 0));
      stacks += pages * image_bytes(head.output, head.canvas);
    }
    for (std::size_t stage = first; stage < last; ++stage) {
      const Cost own = cost_of(work, stage);
      // A pipe has a band of the stage before at each end, and one to spare.
      const int piped = rows_waiting(work.stages[stage], own) + 3 * total.sink_rows;
      bytes += own.bytes +
               (stage > first ? image_bytes(work.input_of(stage), work.stages[stage - 1].output_canvas, piped)
                              : 0);
      total.sink_rows = std::max(own.sink_rows, own.is_whole ? kTallestBand : 0);
    }
    held =
        last < work.stages.size() ? image_bytes(work.input_of(last), work.stages[last - 1].output_canvas) : 0;
    total.bytes = std::max(total.bytes, bytes + held);
  }
  total.bytes += stacks;
  return total;
}

}  // namespace pyrblur::ops
