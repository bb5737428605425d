#include "core/ops/run/masking.h"

#include <cmath>

#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

class MaskingSink final : public RowSink {
 public:
  MaskingSink(std::vector<MaskedArea> areas, RowFunction coverage, std::vector<int> input_channels,
              RowSource& ahead, RowSource& input, RowSink& sink)
      : areas_(std::move(areas)),
        coverage_(std::move(coverage)),
        input_channels_(std::move(input_channels)),
        ahead_(ahead),
        input_(input),
        sink_(sink),
        shape_(input.shape()),
        channels_(input_channels_.empty() ? shape_.channels : static_cast<int>(input_channels_.size())) {}

  // Writes one band: of an area, or of the rows between two.
  bool advance() {
    const bool has_area = next_area_ < areas_.size();
    if (!effect_) {
      const int first_needed = has_area ? areas_[next_area_].rows_read.first : shape_.height;
      ahead_.hold({first_needed, first_needed});
    }
    const int top = has_area ? areas_[next_area_].area.y.first : shape_.height;
    if (done_ < top) {
      computed_ = {};
      begin({done_, std::min(done_ + band_rows(shape_), top)});
      end();
      return done_ < shape_.height;
    }
    computed_ = areas_[next_area_].area.x;
    if (!effect_) effect_ = areas_[next_area_].start(*this);
    if (!effect_()) {
      effect_ = nullptr;
      ++next_area_;
    }
    return done_ < shape_.height;
  }

  bool streams() const override { return input_.streams() || sink_.streams(); }

  void begin(Range rows) override {
    input_.hold(rows);
    sink_.begin(rows);
    done_ = rows.last;
    for_each_run(shape_, rows, [&](Range run) {
      for (int y = run.first; y < run.last; ++y) {
        keep(y, {0, computed_.first});
        keep(y, {computed_.last, shape_.width});
      }
    });
  }

  void end() override { sink_.end(); }

  void write(int y, Range columns, float* pixels) override {
    Scratch shares(columns.size());
    coverage_(y, columns, shares.data());
    const float* const mask = shares.data();
    for (int first = 0, last = 0; first < columns.size(); first = last) {
      const bool is_kept = mask[first] == 0;
      while (last < columns.size() && (mask[last] == 0) == is_kept) ++last;
      const Range run = shifted({first, last}, columns.first);
      if (is_kept) {
        keep(y, run);
      } else {
        blend(y, run, mask + first, pixels + 1L * first * channels_);
      }
    }
  }

 private:
  // With the output's channels.
  void read_input(int y, Range columns, float* out) const {
    Scratch own(1UL * columns.size() * shape_.channels);
    const float* pixel = input_.read(y, columns, own.data());
    if (input_channels_.empty()) std::copy_n(pixel, 1L * columns.size() * channels_, out);
    for (int x = 0; !input_channels_.empty() && x < columns.size(); ++x, pixel += shape_.channels) {
      for (const int channel : input_channels_) *out++ = channel < 0 ? 1 : pixel[channel];
    }
  }

  void keep(int y, Range columns) {
    if (columns.size() == 0) return;
    if (input_channels_.empty()) return sink_.copy(input_, y, columns);
    Scratch pixels(1UL * columns.size() * channels_);
    read_input(y, columns, pixels.data());
    sink_.write(y, columns, pixels.data());
  }

  void blend(int y, Range columns, const float* mask, float* effect) {
    if (std::any_of(mask, mask + columns.size(), [](float share) { return share < 1; })) {
      Scratch input(1UL * columns.size() * channels_);
      read_input(y, columns, input.data());
      for (std::ptrdiff_t at = 0, x = 0; x < columns.size(); ++x) {
        for (int c = 0; c < channels_; ++c, ++at) {
          const float own = input.data()[at];
          if (std::isfinite(own)) effect[at] = (1 - mask[x]) * own + mask[x] * effect[at];
        }
      }
    }
    sink_.write(y, columns, effect);
  }

  std::vector<MaskedArea> areas_;
  RowFunction coverage_;
  std::vector<int> input_channels_;
  RowSource& ahead_;
  RowSource& input_;
  RowSink& sink_;
  Shape shape_;
  int channels_;
  std::size_t next_area_ = 0;
  int done_ = 0;    // rows
  Range computed_;  // the columns that the effect writes in this band
  Pump effect_;
};

}  // namespace

Pump start_masked(std::vector<MaskedArea> areas, RowFunction coverage, std::vector<int> input_channels,
                  RowSource& ahead, RowSource& input, RowSink& sink) {
  return [masking = std::make_shared<MaskingSink>(std::move(areas), std::move(coverage),
                                                  std::move(input_channels), ahead, input, sink)] {
    return masking->advance();
  };
}

}  // namespace pyrblur::ops
