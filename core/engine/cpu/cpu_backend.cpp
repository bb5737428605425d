#include <deque>

#include "core/engine/backend.h"
#include "core/engine/cpu/schedule.h"
#include "core/parallel.h"

namespace pyrblur {
namespace cpu {
namespace {

// Output of more bytes than this bypasses the cache, where it would only evict the rows that are still
// needed.
constexpr std::size_t kCacheBypassBytes = std::size_t{32} << 20;

// Computes a pass band by band.
class PassRunner {
 public:
  PassRunner(const Pass& pass, const PassSchedule& schedule, RowSource& source, RowSink& sink, Store store)
      : pass_(pass), schedule_(schedule), source_(source), sink_(sink), store_(store) {}

  // Returns the first output row that has not been computed yet.
  int next_row() const {
    return next_ < schedule_.bands.size() ? schedule_.bands[next_].rows.first : pass_.y.output_length;
  }

  void run_band() {
    const Band& band = schedule_.bands[next_++];
    source_.hold(band.held);
    sink_.begin(band.rows);
    const std::vector<Tile> tiles = schedule_.tiles(pass_, band.rows);
    workers_.resize(tiles.size());
    parallel_for(static_cast<int>(tiles.size()), [&](int index) {
      const auto [columns, rows] = tiles[index];
      const Tile whole{columns, {rows.first, schedule_.keeps_tiles ? pass_.y.output_length : rows.last}};
      std::unique_ptr<TileWorker>& worker = workers_[index];
      if (!worker) worker = make_worker(pass_, whole, source_, sink_, store_);
      worker->run(rows);
      if (rows.last == whole.rows.last) worker.reset();
    });
    sink_.end();
  }

 private:
  const Pass& pass_;
  const PassSchedule& schedule_;
  RowSource& source_;
  RowSink& sink_;
  Store store_;
  std::size_t next_ = 0;
  std::vector<std::unique_ptr<TileWorker>> workers_;
};

// A PassBuffer holds the output of a pass in a ring of rows, and computes them as the next pass asks for
// them.
class PassBuffer final : public RowSource, private RowSink {
 public:
  PassBuffer(const Pass& pass, const PassSchedule& schedule, int rows, RowSource& input)
      : shape_(pass.output_shape(input.shape().channels)),
        ring_({shape_.width, rows, shape_.channels}),
        runner_(pass, schedule, input, *this, Store::replace) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return true; }

  void hold(Range rows) override {
    while (runner_.next_row() < std::min(rows.last, shape_.height)) runner_.run_band();
  }

  const float* read(int y, Range columns, float*) const override {
    return ring_.pixel(columns.first, y % ring_.height());
  }

 private:
  float* memory(int y) override { return ring_.row(y % ring_.height()); }
  void write(int y, Range columns, float* pixels) override {
    ViewSink(ring_.view()).write(y % ring_.height(), columns, pixels);
  }

  Shape shape_;
  Image ring_;
  PassRunner runner_;
};

class DiscSource final : public RowSource {
 public:
  // The level is copied with a spare row, because sample_disc_row() reads past the end.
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

std::size_t scheduled_bytes(const Plan& plan, const std::vector<PassSchedule>& schedules, int channels) {
  std::size_t lasting = 0;
  std::size_t passing = 0;
  for (std::size_t index = 0; index < plan.passes.size(); ++index) {
    const Pass& pass = plan.passes[index];
    const PassSchedule& own = schedules[index];
    const std::size_t tile = tile_bytes(pass, own.tile_width, channels);
    if (own.keeps_tiles) {
      lasting += tile * ceil_div(pass.x.output_length, own.tile_width);
    } else {
      passing = std::max(passing, tile * thread_count());
    }
    if (index + 1 < plan.passes.size())
      lasting += Shape{pass.x.output_length, buffer_rows(own, schedules[index + 1]), channels}.float_bytes();
  }
  return lasting + passing;
}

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
    const auto last = std::make_shared<PassRunner>(plan.passes.back(), schedules->back(), *input, sink,
                                                   is_large ? Store::bypass_cache : Store::replace);
    const Pump pump = [&runner = *last, height = plan.passes.back().y.output_length] {
      runner.run_band();
      return runner.next_row() < height;
    };
    return keeping(pump, schedules, buffers, last);
  }

  void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) override {
    DiscSource source(plan, level);
    copy_rows(source, sink);
  }

  std::size_t working_bytes(const Plan& plan, int channels) const override {
    return std::max(scheduled_bytes(plan, schedule(plan, channels, false, false), channels),
                    scheduled_bytes(plan, schedule(plan, channels, true, true), channels));
  }
};

}  // namespace
}  // namespace cpu

Backend& cpu_backend() {
  static cpu::CpuBackend backend;
  return backend;
}

}  // namespace pyrblur
