#include "core/engine/cpu/tile.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/engine/cpu/row_filter.h"

namespace pyrblur::cpu {
namespace {

// Rows are processed in chunks of this many samples. A block of such chunks fits the first-level cache, so
// converted pixels never leave it.
constexpr int kChunkSamples = 768;

int chunk_pixels(int channels) { return std::max(kChunkSamples / channels, 1); }

// Returns rows of floats, spaced so that they do not all fall into the same cache sets.
Image scratch_rows(int count, int samples) {
  constexpr int kLine = 16;
  return Image({(ceil_div(samples + kRowOverrun, kLine) | 1) * kLine, count, 1});
}

// Returns the input `positions` that the edge rule does not make zero.
Range contributing(Range positions, const AxisFilter& filter) {
  if (filter.edge != Edge::zero) return positions;
  return {std::clamp(positions.first, 0, filter.input_length),
          std::clamp(positions.last, 0, filter.input_length)};
}

// Fills `weights` with the weight of each input position in each of `outputs`, laid out for mix_rows().
void weigh(const AxisFilter& filter, Range outputs, Range positions, std::vector<float>& weights) {
  weights.assign(static_cast<std::size_t>(positions.size()) * outputs.size(), 0);
  for (int j = 0; j < outputs.size(); ++j) {
    const int skipped = positions.first - filter.start(outputs.first + j);
    const std::span<const float> kernel = filter.kernel(outputs.first + j);
    for (int k = std::max(-skipped, 0); k < std::min(filter.taps - skipped, positions.size()); ++k) {
      weights[k * outputs.size() + j] = kernel[k + skipped];
    }
  }
}

// Returns the most input rows that a block of output rows reads.
int rows_per_block(const AxisFilter& filter) {
  int most = 0;
  for (int first = 0; first < std::min(filter.phases(), filter.output_length); ++first) {
    most = std::max(most, filter.support({first, std::min(first + kBlockRows, filter.output_length)}).size());
  }
  return most;
}

// Returns the most output rows that a block of input rows contributes to.
int outputs_per_block(const AxisFilter& filter) {
  int most = 0;
  for (int first = 0, last = 0; first < std::min(filter.phases(), filter.output_length); ++first) {
    while (last < filter.output_length && filter.start(last) < filter.start(first) + filter.taps + kBlockRows)
      ++last;
    most = std::max(most, last - first);
  }
  return most;
}

// These two functions return how many rows a tile keeps: partial sums in a ShrinkingTile, and filtered inputs
// in a GatheringTile.
int sum_rows(const Pass& pass) {
  return std::min(outputs_per_block(pass.y) + RowFilter::rows_at_once(pass.x) - 1, pass.y.output_length);
}
int ring_rows(const Pass& pass) {
  return std::min(rows_per_block(pass.y) + RowFilter::rows_at_once(pass.x) - 1, pass.y.input_length);
}

bool shrinks_rows(const Pass& pass) {
  return pass.keep == 0 && (pass.y.stride == 0 || pass.y.stride > pass.y.phases());
}

// This worker filters vertically first, so that the horizontal filter sees only the few rows that remain.
// Each input row is read once and added to the sums of all the output rows that it belongs to.
class ShrinkingTile final : public TileWorker {
 public:
  ShrinkingTile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink)
      : vertical_(pass.y),
        tile_(tile),
        source_(source),
        sink_(sink),
        channels_(source.shape().channels),
        horizontal_(pass.x, tile.columns, channels_),
        sums_(scratch_rows(sum_rows(pass), horizontal_.input().buffer_samples())),
        chunks_(scratch_rows(kBlockRows, chunk_pixels(channels_) * channels_)),
        outputs_(scratch_rows(std::min(RowFilter::rows_at_once(pass.x), tile.rows.size()),
                              horizontal_.output_samples())),
        open_{tile.rows.first, tile.rows.first},
        next_position_(vertical_.start(tile.rows.first)) {}

  void run(Range rows) override {
    const Range support = vertical_.support(rows);
    int emitted = rows.first;
    for (int first = std::max(next_position_, support.first); first < support.last; first += kBlockRows) {
      const Range block{first, std::min(first + kBlockRows, support.last)};
      for (; open_.last < tile_.rows.last && vertical_.start(open_.last) < block.last; ++open_.last) {
        std::fill_n(sum(open_.last), sums_.width(), 0.0F);
      }
      for (int group = open_.first; group < open_.last; group += kBlockRows) {
        add(contributing(block, vertical_), {group, std::min(group + kBlockRows, open_.last)});
      }
      while (open_.size() > 0 && vertical_.start(open_.first) + vertical_.taps <= block.last) ++open_.first;
      for (; emitted + outputs_.height() <= std::min(open_.first, rows.last); emitted += outputs_.height())
        emit({emitted, emitted + outputs_.height()});
    }
    next_position_ = support.last;
    for (; emitted < rows.last; emitted += outputs_.height())
      emit({emitted, std::min(emitted + outputs_.height(), rows.last)});
  }

 private:
  float* sum(int output) { return sums_.row(output % sums_.height()); }

  void add(Range block, Range outputs) {
    weigh(vertical_, outputs, block, weights_);
    std::array<const float*, kBlockRows> inputs{};
    std::array<float*, kBlockRows> sums{};
    const int chunk = chunk_pixels(channels_);
    for (const ExtendedRow::Run& run : horizontal_.input().runs()) {
      for (int j = 0; j < outputs.size(); ++j) sums[j] = sum(outputs.first + j) + run.offset;
      for (int x = run.columns.first; x < run.columns.last; x += chunk) {
        const Range columns{x, std::min(x + chunk, run.columns.last)};
        for (int k = 0; k < block.size(); ++k) {
          inputs[k] = source_.read(source_index(block.first + k, vertical_.input_length, vertical_.edge),
                                   columns, chunks_.row(k));
        }
        const int samples = columns.size() * channels_;
        mix_rows(std::span(inputs).first(block.size()), weights_.data(),
                 std::span(sums).first(outputs.size()), samples, Store::add);
        for (int j = 0; j < outputs.size(); ++j) sums[j] += samples;
      }
    }
  }

  void emit(Range rows) {
    const bool is_direct =
        horizontal_.output_samples() % RowResampling::kGroup == 0 && sink_.memory(rows.first) != nullptr;
    std::array<const float*, kBlockRows> sums{};
    std::array<float*, kBlockRows> outputs{};
    for (int j = 0; j < rows.size(); ++j) {
      horizontal_.input().extend(sum(rows.first + j));
      sums[j] = sum(rows.first + j);
      outputs[j] =
          is_direct ? sink_.memory(rows.first + j) + 1L * tile_.columns.first * channels_ : outputs_.row(j);
    }
    horizontal_.apply(std::span(sums).first(rows.size()), std::span(outputs).first(rows.size()));
    for (int j = 0; j < rows.size() && !is_direct; ++j)
      sink_.write(rows.first + j, tile_.columns, outputs[j]);
  }

  const AxisFilter& vertical_;
  Tile tile_;
  const RowSource& source_;
  RowSink& sink_;
  int channels_;
  RowFilter horizontal_;
  Image sums_;
  Image chunks_;
  Image outputs_;
  Range open_;  // the outputs whose sums have begun and are not complete
  int next_position_;
  std::vector<float> weights_;
};

// This worker filters horizontally first, into a ring of rows. It then mixes a block of output rows at a time
// from the ring.
class GatheringTile final : public TileWorker {
 public:
  GatheringTile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink, Store store)
      : pass_(pass),
        tile_(tile),
        source_(source),
        sink_(sink),
        store_(store),
        channels_(source.shape().channels),
        horizontal_(pass.x, tile.columns, channels_),
        ring_(scratch_rows(ring_rows(pass), horizontal_.output_samples())),
        held_(ring_.height(), -1),
        extended_(scratch_rows(std::min(RowFilter::rows_at_once(pass.x), ring_.height()),
                               horizontal_.input().buffer_samples())),
        chunks_(scratch_rows(kBlockRows, chunk_pixels(channels_) * channels_)),
        unfiltered_({tile.columns.first + pass.keep_offset.x, tile.columns.last + pass.keep_offset.x},
                    pass.keep != 0 ? pass.x.input_length : pass.x.output_length, pass.x.edge, channels_),
        kept_(pass.keep != 0 ? scratch_rows(kBlockRows, unfiltered_.buffer_samples()) : Image()) {}

  void run(Range rows) override {
    last_position_ = contributing(pass_.y.support(rows), pass_.y).last;
    for (int first = rows.first; first < rows.last; first += kBlockRows) {
      const Range block{first, std::min(first + kBlockRows, rows.last)};
      take_filtered_rows(block);
      if (pass_.keep != 0) add_unfiltered_rows(block);
      emit(block);
    }
  }

 private:
  int row_at(int position) const { return source_index(position, pass_.y.input_length, pass_.y.edge); }
  int slot_at(int position) const {
    return ring_.height() == pass_.y.input_length ? row_at(position) : floor_mod(position, ring_.height());
  }

  // Filters input row `first` into the ring, with the rows that follow it if the filter takes several at
  // once.
  void filter_row(int first) {
    const int last = std::min(first + extended_.height(), last_position_);
    std::array<const float*, kBlockRows> extended{};
    std::array<float*, kBlockRows> filtered{};
    int count = 0;
    for (int position = first; position < last; ++position) {
      const int row = row_at(position);
      if (std::exchange(held_[slot_at(position)], row) == row) continue;
      extended[count] =
          horizontal_.input().read(source_, row, extended_.row(count), horizontal_.stays_in_bounds());
      filtered[count++] = ring_.row(slot_at(position));
    }
    horizontal_.apply(std::span(extended).first(count), std::span(filtered).first(count));
  }

  void take_filtered_rows(Range block) {
    const AxisFilter& filter = pass_.y;
    const Range positions = contributing(filter.support(block), filter);
    weigh(filter, block, positions, weights_);
    inputs_.clear();
    for (int position = positions.first; position < positions.last; ++position) {
      const int slot = slot_at(position);
      if (held_[slot] != row_at(position)) filter_row(position);
      inputs_.push_back(ring_.row(slot));
    }
  }

  void add_unfiltered_rows(Range block) {
    for (int y = block.first; y < block.last; ++y) {
      const int row = row_at(y + pass_.keep_offset.y);
      if (row < 0) continue;
      inputs_.push_back(unfiltered_.read(source_, row, kept_.row(y - block.first), true));
      for (int output = block.first; output < block.last; ++output)
        weights_.push_back(output == y ? pass_.keep : 0);
    }
  }

  void emit(Range block) {
    std::array<float*, kBlockRows> rows{};
    const std::span<float*> outputs = std::span(rows).first(block.size());
    if (sink_.memory(block.first) != nullptr) {
      for (int j = 0; j < block.size(); ++j) {
        rows[j] =
            sink_.memory(block.first + j) + static_cast<std::ptrdiff_t>(tile_.columns.first) * channels_;
      }
      return mix_rows(inputs_, weights_.data(), outputs, horizontal_.output_samples(), store_);
    }

    for (int j = 0; j < block.size(); ++j) rows[j] = chunks_.row(j);
    const int chunk = chunk_pixels(channels_);
    for (int x = tile_.columns.first; x < tile_.columns.last; x += chunk) {
      const Range columns{x, std::min(x + chunk, tile_.columns.last)};
      const int samples = columns.size() * channels_;
      mix_rows(inputs_, weights_.data(), outputs, samples, Store::replace);
      for (int j = 0; j < block.size(); ++j) sink_.write(block.first + j, columns, rows[j]);
      for (const float*& input : inputs_) input += samples;
    }
  }

  const Pass& pass_;
  Tile tile_;
  const RowSource& source_;
  RowSink& sink_;
  Store store_;
  int channels_;
  RowFilter horizontal_;
  Image ring_;
  std::vector<int> held_;  // the input row in each slot of the ring
  Image extended_;
  Image chunks_;
  ExtendedRow unfiltered_;
  Image kept_;
  int last_position_ = 0;  // the end of the input rows that may be read
  std::vector<const float*> inputs_;
  std::vector<float> weights_;
};

}  // namespace

std::unique_ptr<TileWorker> make_worker(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink,
                                        Store store) {
  if (shrinks_rows(pass)) return std::make_unique<ShrinkingTile>(pass, tile, source, sink);
  return std::make_unique<GatheringTile>(pass, tile, source, sink, store);
}

std::size_t tile_bytes(const Pass& pass, int width, int channels) {
  const std::size_t output = static_cast<std::size_t>(width) * channels;
  const std::size_t input =
      static_cast<std::size_t>(pass.x.support({0, width}).size() + pass.x.taps) * channels;
  const int at_once = RowFilter::rows_at_once(pass.x);
  const std::size_t rows =
      shrinks_rows(pass)
          ? input * sum_rows(pass) + output * std::min(at_once, pass.y.output_length)
          : output * (ring_rows(pass) + kBlockRows) + input * std::min(at_once, ring_rows(pass));
  return (rows + std::size_t{kBlockRows} * kChunkSamples) * sizeof(float) +
         RowFilter::bytes(pass.x, width, channels);
}

}  // namespace pyrblur::cpu
