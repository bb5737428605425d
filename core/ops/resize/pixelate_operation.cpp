// Replaces each block of pixels by its mean light. That is one plan: a box filter that reduces the picture to
// one pixel for each block, and then an expansion that repeats those pixels.

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/average.h"

namespace pyrblur::ops {
namespace {

// Cuts an axis of `length` pixels into blocks. They are counted from the end of `shown` that is displayed
// first, and none crosses an end of `shown`, so overscan does not change what a viewer sees.
std::vector<Range> blocks_along(int length, Range shown, int side, bool is_mirrored) {
  const int origin = is_mirrored ? shown.last : shown.first;
  std::vector<Range> blocks;
  for (int first = 0; first < length; first = blocks.back().last) {
    const int limit = first < shown.first ? shown.first : first < shown.last ? shown.last : length;
    blocks.push_back({first, std::min(first + side - floor_mod(first - origin, side), limit)});
  }
  return blocks;
}

AxisFilter block_means(const std::vector<Range>& blocks) {
  const int length = blocks.back().last;
  AxisFilter filter{length, static_cast<int>(blocks.size()), Edge::zero, length, 1, {}, {}};
  for (const Range block : blocks) filter.taps = std::max(filter.taps, block.size());
  for (const Range block : blocks) {
    filter.starts.push_back(block.first);
    filter.weights.insert(filter.weights.end(), block.size(), 1 / static_cast<float>(block.size()));
    filter.weights.insert(filter.weights.end(), filter.taps - block.size(), 0.0F);
  }
  return filter;
}

AxisFilter block_repeats(const std::vector<Range>& blocks) {
  const int count = static_cast<int>(blocks.size());
  AxisFilter filter{
      count, blocks.back().last, Edge::clamp, count, 1, {}, std::vector<float>(blocks.back().last, 1)};
  for (int index = 0; index < count; ++index)
    filter.starts.insert(filter.starts.end(), blocks[index].size(), index);
  return filter;
}

class PixelateOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "pixelate",
            .rank = 35,
            .summary = "Replace each block of pixels by its mean light",
            .usage = "INPUT... -o OUTPUT --block N [OPTION...]",
            .examples = {"pyrblur pixelate photo.jpg -o blocks.jpg --block 16"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Pixelate");
    parameters.length("--block", "N", "The side of a block, rounded to whole pixels: 16 or 3%", block_)
        .common();
  }

  void check(const Environment& /*environment*/) override {
    if (!block_) throw UsageError("no block size given; add one such as --block 16");
    if (block_->amount < 1 && (!block_->is_percent || block_->amount == 0))
      throw UsageError("--block must be at least 1 pixel");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Picture& picture = input->picture;
    const int side = static_cast<int>(std::min<double>(std::round(block_.value().on(picture)), kMaxSide));
    if (side <= 1) return {input};
    const Window canvas = picture.canvas();
    const PerAxis<bool> is_mirrored = mirrored_axes(picture.orientation);
    const std::vector<Range> across =
        blocks_along(canvas.width, columns_in(canvas, picture.display), side, is_mirrored.x);
    const std::vector<Range> down =
        blocks_along(canvas.height, rows_in(canvas, picture.display), side, is_mirrored.y);
    Plan plan{{{block_means(across), block_means(down)}, {block_repeats(across), block_repeats(down)}}};

    // The mean is of the whole block even under a mask. The mean of a selected sliver would give away its
    // detail.
    const Average average(graph::over_canvas(context.unfilled), nullptr, context);
    return {average.normalised(
        graph::filter(average.weighted(), Work::of_plan(context.job.backend, std::move(plan))))};
  }

 private:
  std::optional<Length> block_;
};

}  // namespace

std::unique_ptr<Operation> make_pixelate() { return std::make_unique<PixelateOperation>(); }

}  // namespace pyrblur::ops
