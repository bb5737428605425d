#include "core/ops/run/gaps.h"

#include <fmt/format.h>

#include <bit>

#include "core/image/convert.h"
#include "core/image/nonfinite.h"

namespace pyrblur::ops {
namespace {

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
      throw GapFound(count_undeclared_gaps(row) > 0);
    return pixels;
  }

  // Halves can be searched as they are stored.
  const Encoding* encoding() const override {
    const Encoding* own = source_->encoding();
    return own != nullptr && own->type == SampleType::f16 ? own : nullptr;
  }
  const std::byte* stored(int y, Range columns) const override {
    if (encoding() == nullptr) return nullptr;
    const std::byte* pixels = source_->stored(y, columns);
    if (has_nonfinite_halves(pixels, 1UL * columns.size() * shape_.channels)) throw GapFound(true);
    return pixels;
  }

 private:
  std::shared_ptr<RowSource> source_;
  Shape shape_;
};

}  // namespace

std::size_t count_undeclared_gaps(ConstView image) {
  std::size_t count = 0;
  for (int y = 0; y < image.shape.height; ++y) {
    count += std::count_if(image.row(y), image.row(y) + image.shape.row_samples(), [](float sample) {
      return !std::isfinite(sample) && std::bit_cast<std::uint32_t>(sample) != kNoDataBits;
    });
  }
  return count;
}

std::shared_ptr<RowSource> watched_for_gaps(std::shared_ptr<RowSource> source) {
  return std::make_shared<WatchedSource>(std::move(source));
}

void report_gaps(Job& job, std::size_t count, const std::string& name) {
  if (count == 0) return;
  const std::string found = fmt::format("{}{} {} NaN or infinite", name.empty() ? "" : name + ": ", count,
                                        count == 1 ? "sample is" : "samples are");
  if (job.refuses_nonfinite()) throw Error(found, Remedy::allow_nonfinite);
  job.warn({found + ", and left out of the average"});
}

std::vector<Bounds> finite_bounds(ConstView image) {
  std::vector<Bounds> channels(image.shape.channels);
  for (int y = 0; y < image.shape.height; ++y) {
    const float* sample = image.row(y);
    for (int x = 0; x < image.shape.width; ++x) {
      for (Bounds& bounds : channels) {
        const float value = *sample++;
        if (std::isfinite(value)) bounds = {std::min(bounds.least, value), std::max(bounds.most, value)};
      }
    }
  }
  return channels;
}

}  // namespace pyrblur::ops
