#include "core/ops/invalid_samples.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/graph/buffering.h"
#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/image/nonfinite.h"
#include "core/ops/fill/inpaint.h"

namespace pyrblur::ops {
namespace {

std::size_t count_undeclared(ConstView image) {
  std::size_t count = 0;
  for (int y = 0; y < image.shape.height; ++y) {
    count += std::count_if(image.row(y), image.row(y) + image.shape.row_samples(),
                           [](float sample) { return !std::isfinite(sample) && !is_no_data(sample); });
  }
  return count;
}

class WatchedSource final : public RowSource {
 public:
  explicit WatchedSource(std::shared_ptr<RowSource> source)
      : source_(std::move(source)), shape_(source_->shape()) {}
  Shape shape() const override { return shape_; }
  bool streams() const override { return source_->streams(); }
  void hold(Range rows) override { source_->hold(rows); }

  const float* read(int y, Range columns, float* scratch) const override {
    const float* pixels = source_->read(y, columns, scratch);
    const ConstView row{pixels, {columns.size(), 1, shape_.channels}};
    if (count_beyond(pixels, row.shape.row_samples(), kLargestSafe) > 0)
      throw InvalidSampleFound(count_undeclared(row) > 0);
    return pixels;
  }

  std::optional<ConstView> whole() const override {
    const std::optional<ConstView> image = source_->whole();
    if (image && !std::exchange(is_checked_, true) && count_beyond(*image, kLargestSafe) > 0)
      throw InvalidSampleFound(count_undeclared(*image) > 0);
    return image;
  }

  // Halves can be searched as they are stored, so a GPU can still take them without a conversion.
  const Encoding* encoding() const override {
    const Encoding* own = source_->encoding();
    return own != nullptr && own->type == SampleType::f16 ? own : nullptr;
  }
  const std::byte* stored(int y, Range columns) const override {
    if (encoding() == nullptr) return nullptr;
    const std::byte* pixels = source_->stored(y, columns);
    if (has_nonfinite_halves(pixels, 1UL * columns.size() * shape_.channels)) throw InvalidSampleFound(true);
    return pixels;
  }

 private:
  std::shared_ptr<RowSource> source_;
  Shape shape_;
  mutable bool is_checked_ = false;
};

class WatchNode final : public graph::Node {
 public:
  explicit WatchNode(const NodePtr& source) : Node(source->picture, source->window, {{source}}) {
    picture.may_hold_invalid = false;
  }
  graph::Delivery delivery() const override {
    return std::min(input().delivery(), graph::Delivery::in_order);
  }
  std::shared_ptr<RowSource> open() override { return std::make_shared<WatchedSource>(input().open()); }
  bool is_view() const override { return true; }
};

NodePtr filled(const NodePtr& node, const Job& job) {
  const NodePtr samples = graph::upright(graph::reframed(node, node->picture.data));
  const NodePtr whole =
      graph::draw(samples, fill_nonfinite_bytes(samples->shape()), [&job](ConstView image, RowSink& cache) {
        report_nonfinite(job, image, kFilledIn);
        write_all(image, cache);
        fill_nonfinite(cache.whole().value());
      });
  const NodePtr result = graph::as_stored(graph::cached(whole), node->picture, node->picture.data);
  // The operation must still see what kind of file it was given.
  result->picture.is_float = node->picture.is_float;
  result->picture.curves = node->picture.curves;
  return result;
}

// For each channel of `result`, this lists the channels of `input` whose no-data it takes. That is the
// channel of the same name, or else, for colour, all the colour of the main layer.
std::vector<std::vector<int>> origins_of_channels(const Picture& result, const Picture& input) {
  const std::vector<int> alphas = result.alpha_of_each_channel();
  std::vector<std::vector<int>> origins(result.channels.size());
  for (int channel = 0; channel < result.channel_count(); ++channel) {
    const auto same = std::find(input.channels.begin(), input.channels.end(), result.channels[channel]);
    if (same != input.channels.end()) {
      origins[channel] = {static_cast<int>(same - input.channels.begin())};
    } else if (alphas[channel] != channel) {
      origins[channel] = input.layers.front().colour;
    }
  }
  return origins;
}

}  // namespace

NodePtr watched(const NodePtr& node) {
  return node->picture.may_hold_invalid ? std::make_shared<WatchNode>(node) : node;
}

NodePtr made_valid(const NodePtr& node, const Job& job, bool is_nan_aware) {
  return is_nan_aware && node->picture.may_hold_invalid ? filled(node, job) : watched(node);
}

NodePtr with_no_data_of(const NodePtr& result, const NodePtr& input) {
  const Placement on_input = input->picture.placement.inverse().then(result->picture.placement);
  return graph::pointwise(
      result, graph::nearest(input, result->window, on_input), result->picture,
      [origins = origins_of_channels(result->picture, input->picture),
       input_channels = input->picture.channel_count()](const graph::PixelRun& run) {
        for (std::ptrdiff_t at = 0, x = 0; x < run.count(); ++x) {
          const float* const before = run.second + x * input_channels;
          for (const std::vector<int>& origin : origins) {
            const bool is_missing = std::any_of(origin.begin(), origin.end(),
                                                [&](int channel) { return is_no_data(before[channel]); });
            run.result[at] = is_missing ? std::bit_cast<float>(kNoDataBits) : run.first[at];
            ++at;
          }
        }
      });
}

void report_nonfinite(const Job& job, ConstView image, std::string_view treatment, const std::string& name) {
  const std::size_t count = count_nonfinite(image) > 0 ? count_undeclared(image) : 0;
  if (count == 0) return;
  const std::string found = fmt::format("{}{} {} NaN or infinite", name.empty() ? "" : name + ": ", count,
                                        count == 1 ? "sample is" : "samples are");
  if (job.refuses_nonfinite) throw Error(found, Remedy::allow_nonfinite);
  job.host.warn({fmt::format("{}, and {}", found, treatment)});
}

void refuse_nonfinite(const Job& job, int part) {
  const Picture& picture = job.input.parts()[part];
  if (!job.refuses_nonfinite || !picture.is_float) return;
  FunctionSink check([&](int /*y*/, Range columns, float* pixels) {
    if (count_undeclared({pixels, {columns.size(), 1, picture.channel_count()}}) > 0)
      throw InvalidSampleFound(true);
  });
  copy_rows(*job.input.open(part, picture.data), check);
}

}  // namespace pyrblur::ops
