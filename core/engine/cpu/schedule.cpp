#include "core/engine/cpu/schedule.h"

#include <algorithm>
#include <cmath>

#include "core/engine/plan/axis.h"
#include "core/parallel.h"

namespace pyrblur::cpu {
namespace {

// One band of the buffer between two passes has this many samples, so that it stays in the cache.
constexpr double kBufferSamples = 1 << 19;
// A tile is about this many samples wide, so that the rows it works on stay in the second-level cache.
constexpr double kTileSamples = 6144;
// Splitting a task of fewer samples than this costs more in overlap and set-up than it gains. Splitting is
// cheaper when tiles are kept from band to band.
constexpr double kMinTaskSamples = 1 << 20;
constexpr int kTasksPerThread = 4;
// The tiles of a pass may keep this many bytes in all from band to band. A pass that needs more computes the
// overlap of its bands twice.
constexpr std::size_t kMostKeptBytes = std::size_t{16} << 20;

double inputs_per_output(const AxisFilter& filter) {
  return static_cast<double>(filter.input_length) / filter.output_length;
}

// Neighbouring bands and tiles read the same inputs at their border. Returns that overlap, in outputs.
double overlap(const AxisFilter& filter) { return (filter.taps - 1) / inputs_per_output(filter); }

int round_up(double value, int unit) {
  return static_cast<int>(std::ceil(std::min(value, double{kMaxSide}) / unit)) * unit;
}

std::vector<Band> make_bands(const AxisFilter& filter, int height) {
  std::vector<Band> bands;
  int lowest = 1;
  for (int first = 0; first < filter.output_length; first += height) {
    const Range rows{first, std::min(first + height, filter.output_length)};
    const Range needed = source_range(filter, rows);
    lowest = std::max(lowest, needed.last);
    bands.push_back({rows, {needed.first, lowest}});
  }
  int highest = filter.input_length;
  for (auto band = bands.rbegin(); band != bands.rend(); ++band) {
    band->held.first = highest = std::min({highest, band->held.first, band->held.last - 1});
  }
  return bands;
}

void choose_tiles(const Pass& pass, int channels, PassSchedule& schedule) {
  const int width = pass.x.output_length;
  const int height = schedule.band_rows();
  const double row_samples = static_cast<double>(std::max(pass.x.input_length, width)) * channels;
  const double samples = row_samples * height * std::max(inputs_per_output(pass.y), 1.0);
  const double tasks = std::min<double>(thread_count() == 1 ? 1 : thread_count() * kTasksPerThread,
                                        samples / kMinTaskSamples * (schedule.keeps_tiles ? 4 : 1));

  // Tall kernels keep many rows in use at once, and wide ones make narrow tiles read most pixels twice.
  const double rows_at_hand = std::min<double>(overlap(pass.y), pass.y.taps) + 1;
  const double tile_samples = kTileSamples * std::clamp(48 / rows_at_hand, 0.125, 1.0);
  const double most_columns = std::max(width / (overlap(pass.x) + 16), 1.0);
  const double most_rows = schedule.keeps_tiles ? 1 : std::max(height / (8 * overlap(pass.y) + 16), 1.0);
  // Cutting into columns causes less overlap than cutting into rows. A multiple of the thread count keeps all
  // threads busy to the end.
  const double wanted = std::ceil(std::max(row_samples / tile_samples, tasks / most_rows));
  const double columns =
      std::ceil(std::clamp<double>(tasks > 1 ? round_up(wanted, thread_count()) : wanted, 1, most_columns));
  const double rows = std::floor(std::clamp(std::ceil(tasks / columns), 1.0, most_rows));
  // Sixteen pixels fill whole cache lines whatever the channel count.
  schedule.tile_width = std::min(round_up(width / columns, 16), width);
  schedule.tile_height = round_up(height / rows, kBlockRows);
}

}  // namespace

int PassSchedule::held_rows() const {
  int most = 0;
  for (const Band& band : bands) most = std::max(most, band.held.size());
  return most;
}

std::vector<Tile> PassSchedule::tiles(const Pass& pass, Range rows) const {
  std::vector<Tile> result;
  const int width = pass.x.output_length;
  for (int y = rows.first; y < rows.last; y += tile_height) {
    for (int x = 0; x < width; x += tile_width) {
      result.push_back({{x, std::min(x + tile_width, width)}, {y, std::min(y + tile_height, rows.last)}});
    }
  }
  return result;
}

std::vector<PassSchedule> schedule(const Plan& plan, int channels, bool source_streams, bool sink_streams) {
  // `limit` gives the rows that one band may take up at a pass's input or output. An image in memory sets no
  // limit.
  const auto limit = [](const Shape& shape, bool is_buffer, bool streams) -> double {
    if (is_buffer) return kBufferSamples / static_cast<double>(shape.padded_row_samples());
    return streams ? band_rows(shape) : kMaxSide;
  };
  // When the source or the sink streams, the passes keep in step, so that decoding and encoding go on at the
  // same time.
  const Pass& head = plan.passes.front();
  const int pace = plan.band_rows > 0 ? plan.band_rows
                   : source_streams || sink_streams
                       ? band_rows({head.x.input_length, head.y.input_length, channels})
                       : kMaxSide;
  std::vector<PassSchedule> result;
  for (const Pass& pass : plan.passes) {
    const Shape input{pass.x.input_length, pass.y.input_length, channels};
    const double rows =
        std::min(limit(input, &pass != &plan.passes.front(), source_streams) / inputs_per_output(pass.y),
                 limit(pass.output_shape(channels), &pass != &plan.passes.back(), sink_streams));
    const double in_step = std::min(rows, 1.0 * pace * pass.y.output_length / head.y.input_length);
    const bool can_keep_tiles = tile_bytes(pass, pass.x.output_length, channels) <= kMostKeptBytes;
    // If tiles cannot be kept, the rows that two bands both read are filtered twice, which matters less on a
    // coarse grid.
    const double height = can_keep_tiles       ? in_step
                          : plan.band_rows > 0 ? std::max(in_step, overlap(pass.y) / 2)
                                               : std::max(rows, 6 * overlap(pass.y));
    PassSchedule next{make_bands(pass.y, round_up(height, kBlockRows))};
    next.keeps_tiles = can_keep_tiles && next.bands.size() > 1;
    choose_tiles(pass, channels, next);
    result.push_back(std::move(next));
  }
  return result;
}

int lead_rows(std::span<const PassSchedule> schedules) {
  int most = 0;
  for (const Band& band : schedules.back().bands) {
    int needed = band.held.last;
    for (auto earlier = schedules.rbegin() + 1; earlier != schedules.rend(); ++earlier)
      needed = earlier->bands[(needed - 1) / earlier->band_rows()].held.last;
    most = std::max(most, needed - band.rows.first);
  }
  return most;
}

int buffer_rows(const PassSchedule& producer, const PassSchedule& consumer) {
  return std::min(producer.band_rows() + consumer.held_rows(), producer.bands.back().rows.last);
}

}  // namespace pyrblur::cpu
