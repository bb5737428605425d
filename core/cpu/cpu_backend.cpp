#include <deque>

#include "core/backend.h"
#include "core/cpu/schedule.h"
#include "core/parallel.h"

namespace pyrblur {
namespace cpu {
namespace {

// Writing more than this through the cache only evicts the rows still needed.
constexpr std::size_t kCacheBypassBytes = std::size_t{32} << 20;

void run_band(const Pass& pass, const PassSchedule& schedule, const Band& band, RowSource& source,
              RowSink& sink, Store store) {
  source.hold(band.held);
  sink.begin(band.rows);
  const std::vector<Tile> tiles = schedule.tiles(pass, band.rows);
  parallel_for(static_cast<int>(tiles.size()),
               [&](int index) { run_tile(pass, tiles[index], source, sink, store); });
  sink.end();
}

// The output of a pass, computed into a ring of rows as the next pass asks for it.
class PassBuffer final : public RowSource, private RowSink {
 public:
  PassBuffer(const Pass& pass, const PassSchedule& schedule, int rows, RowSource& input)
      : pass_(pass),
        schedule_(schedule),
        input_(input),
        ring_({pass.x.output_length, rows, input.shape().channels}) {}

  Shape shape() const override { return pass_.output_shape(ring_.channels()); }
  bool streams() const override { return true; }

  void hold(Range rows) override {
    for (; next_ < schedule_.bands.size() && schedule_.bands[next_].rows.first < rows.last; ++next_) {
      run_band(pass_, schedule_, schedule_.bands[next_], input_, *this, Store::replace);
    }
  }

  const float* read(int y, Range columns, float*) const override {
    return ring_.pixel(columns.first, y % ring_.height());
  }

 private:
  float* memory(int y) override { return ring_.row(y % ring_.height()); }
  void write(int y, Range columns, float* pixels) override {
    ViewSink(ring_.view()).write(y % ring_.height(), columns, pixels);
  }

  const Pass& pass_;
  const PassSchedule& schedule_;
  RowSource& input_;
  Image ring_;
  std::size_t next_ = 0;
};

class DiscSource final : public RowSource {
 public:
  // The copy has a spare row for the kernel's overrun.
  DiscSource(const DiscPlan& plan, ConstView level)
      : plan_(plan),
        level_(Image::filled({level.shape.width, level.shape.height + 1, level.shape.channels}, 0)) {
    ViewSink sink(level_.view());
    write_all(level, sink);
  }

  Shape shape() const override { return {plan_.width, plan_.height, level_.channels()}; }

  const float* read(int y, Range columns, float* scratch) const override {
    std::vector<float> row(shape().row_samples() + kRowOverrun);
    sample_disc_row(plan_, level_, y, row.data());
    std::copy_n(row.begin() + columns.first * level_.channels(), columns.size() * level_.channels(), scratch);
    return scratch;
  }

 private:
  const DiscPlan& plan_;
  Image level_;
};

class CpuBackend final : public Backend {
 public:
  Pump start(const Plan& plan, RowSource& source, RowSink& sink) override {
    const int channels = source.shape().channels;
    const auto schedules = std::make_shared<std::vector<PassSchedule>>(
        schedule(plan, channels, source.streams(), sink.streams()));
    const auto buffers = std::make_shared<std::deque<PassBuffer>>();
    RowSource* input = &source;
    for (std::size_t index = 0; index + 1 < plan.passes.size(); ++index) {
      const int rows = buffer_rows((*schedules)[index], (*schedules)[index + 1]);
      input = &buffers->emplace_back(plan.passes[index], (*schedules)[index], rows, *input);
    }
    const bool is_large = plan.output_shape(channels).float_bytes() > kCacheBypassBytes && !sink.streams();
    return [&plan, &sink, schedules, buffers, input, is_large, next = std::size_t{0}]() mutable {
      const PassSchedule& last = schedules->back();
      run_band(plan.passes.back(), last, last.bands[next], *input, sink,
               is_large ? Store::bypass_cache : Store::replace);
      return ++next < last.bands.size();
    };
  }

  void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) override {
    DiscSource source(plan, level);
    copy_rows(source, sink);
  }

  std::size_t working_bytes(const Plan& plan, int channels) const override {
    const std::vector<PassSchedule> schedules = schedule(plan, channels, false, false);
    std::size_t buffers = 0;
    std::size_t tile = 0;
    for (std::size_t index = 0; index < plan.passes.size(); ++index) {
      const Pass& pass = plan.passes[index];
      tile = std::max(tile, tile_bytes(pass, schedules[index].tile_width, channels));
      if (index + 1 == plan.passes.size()) break;
      buffers += Shape{pass.x.output_length, buffer_rows(schedules[index], schedules[index + 1]), channels}
                     .float_bytes();
    }
    return buffers + tile * thread_count();
  }
};

}  // namespace
}  // namespace cpu

Backend& cpu_backend() {
  static cpu::CpuBackend backend;
  return backend;
}

}  // namespace pyrblur
