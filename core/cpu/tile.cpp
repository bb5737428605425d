#include "core/cpu/tile.h"

#include <algorithm>
#include <array>

#include "core/cpu/row_filter.h"

namespace pyrblur::cpu {
namespace {

// Rows that are mixed at once: a block of inputs when shrinking, of outputs otherwise.
constexpr int kBlockRows = kMaxMixOutputs;
// A block's rows of this many samples fit the first-level cache, so converted pixels never leave it.
constexpr int kChunkSamples = 768;

int chunk_pixels(int channels) { return std::max(kChunkSamples / channels, 1); }

// Rows of floats, spaced so that they do not all fall into the same cache sets.
Image scratch_rows(int count, int samples) {
  constexpr int kLine = 16;
  return Image({(ceil_div(samples + kRowOverrun, kLine) | 1) * kLine, count, 1});
}

// Those of the input `positions` that are not zero by the edge rule.
Range contributing(Range positions, const Step& step) {
  if (step.edge != Edge::zero) return positions;
  return {std::clamp(positions.first, 0, step.input_length),
          std::clamp(positions.last, 0, step.input_length)};
}

// What each of `outputs` takes from each of the input `positions`, laid out for mix_rows().
void weigh(const Step& step, Range outputs, Range positions, std::vector<float>& weights) {
  weights.assign(static_cast<std::size_t>(positions.size()) * outputs.size(), 0);
  for (int j = 0; j < outputs.size(); ++j) {
    const int skipped = positions.first - step.start(outputs.first + j);
    const std::span<const float> mask = step.mask(outputs.first + j);
    for (int k = std::max(-skipped, 0); k < std::min(step.taps - skipped, positions.size()); ++k) {
      weights[k * outputs.size() + j] = mask[k + skipped];
    }
  }
}

// The most input rows that a block of output rows reads.
int rows_per_block(const Step& step) {
  int most = 0;
  for (int first = 0; first < std::min(step.phases(), step.output_length); ++first) {
    most = std::max(most, step.reach({first, std::min(first + kBlockRows, step.output_length)}).size());
  }
  return std::min(most, step.input_length);
}

// The most output rows that a block of input rows contributes to.
int outputs_per_block(const Step& step) {
  int most = 0;
  for (int first = 0, last = 0; first < std::min(step.phases(), step.output_length); ++first) {
    while (last < step.output_length && step.start(last) < step.start(first) + step.taps + kBlockRows) ++last;
    most = std::max(most, last - first);
  }
  return most;
}

bool shrinks_rows(const Pass& pass) {
  return pass.keep == 0 && (pass.y.stride == 0 || pass.y.stride > pass.y.phases());
}

// Vertical first, so that the horizontal step sees only the few rows that remain. Each input row is read once
// and added to the sums of all the output rows that it belongs to.
class ShrinkingTile {
 public:
  ShrinkingTile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink)
      : step_(pass.y),
        tile_(tile),
        source_(source),
        sink_(sink),
        channels_(source.shape().channels),
        filter_(pass.x, tile.columns, channels_),
        sums_(scratch_rows(outputs_per_block(step_), filter_.input().buffer_samples())),
        chunks_(scratch_rows(kBlockRows, chunk_pixels(channels_) * channels_)),
        output_(scratch_rows(1, filter_.output_samples())) {}

  void run() {
    const Range reach = step_.reach(tile_.rows);
    Range open{tile_.rows.first, tile_.rows.first};
    for (int first = reach.first; first < reach.last; first += kBlockRows) {
      const Range block{first, std::min(first + kBlockRows, reach.last)};
      for (; open.last < tile_.rows.last && step_.start(open.last) < block.last; ++open.last) {
        std::fill_n(sum(open.last), sums_.width(), 0.0F);
      }
      for (int group = open.first; group < open.last; group += kMaxMixOutputs) {
        add(contributing(block, step_), {group, std::min(group + kMaxMixOutputs, open.last)});
      }
      for (; open.size() > 0 && step_.start(open.first) + step_.taps <= block.last; ++open.first)
        emit(open.first);
    }
  }

 private:
  float* sum(int output) { return sums_.row(output % sums_.height()); }

  void add(Range block, Range outputs) {
    weigh(step_, outputs, block, weights_);
    std::array<const float*, kBlockRows> inputs{};
    std::array<float*, kMaxMixOutputs> sums{};
    const int chunk = chunk_pixels(channels_);
    for (const ExtendedRow::Run& run : filter_.input().runs()) {
      for (int j = 0; j < outputs.size(); ++j) sums[j] = sum(outputs.first + j) + run.offset;
      for (int x = run.columns.first; x < run.columns.last; x += chunk) {
        const Range columns{x, std::min(x + chunk, run.columns.last)};
        for (int k = 0; k < block.size(); ++k) {
          inputs[k] = source_.read(source_index(block.first + k, step_.input_length, step_.edge), columns,
                                   chunks_.row(k));
        }
        const int samples = columns.size() * channels_;
        mix_rows(std::span(inputs).first(block.size()), weights_.data(),
                 std::span(sums).first(outputs.size()), samples, Store::add);
        for (int j = 0; j < outputs.size(); ++j) sums[j] += samples;
      }
    }
  }

  void emit(int y) {
    filter_.input().extend(sum(y));
    filter_.apply(sum(y), output_.row(0));
    sink_.write(y, tile_.columns, output_.row(0));
  }

  const Step& step_;
  Tile tile_;
  const RowSource& source_;
  RowSink& sink_;
  int channels_;
  RowFilter filter_;
  Image sums_;
  Image chunks_;
  Image output_;
  std::vector<float> weights_;
};

// Horizontal first, into a ring of rows from which a block of output rows is mixed at a time.
class GatheringTile {
 public:
  GatheringTile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink, Store store)
      : pass_(pass),
        tile_(tile),
        source_(source),
        sink_(sink),
        store_(store),
        channels_(source.shape().channels),
        filter_(pass.x, tile.columns, channels_),
        ring_(scratch_rows(rows_per_block(pass.y), filter_.output_samples())),
        held_(ring_.height(), -1),
        extended_(scratch_rows(1, filter_.input().buffer_samples())),
        chunks_(scratch_rows(kBlockRows, chunk_pixels(channels_) * channels_)),
        unfiltered_({tile.columns.first + pass.keep_offset.x, tile.columns.last + pass.keep_offset.x},
                    pass.keep != 0 ? pass.x.input_length : pass.x.output_length, pass.x.edge, channels_),
        kept_(pass.keep != 0 ? scratch_rows(kBlockRows, unfiltered_.buffer_samples()) : Image()) {}

  void run() {
    for (int first = tile_.rows.first; first < tile_.rows.last; first += kBlockRows) {
      const Range block{first, std::min(first + kBlockRows, tile_.rows.last)};
      take_filtered_rows(block);
      if (pass_.keep != 0) add_unfiltered_rows(block);
      emit(block);
    }
  }

 private:
  void take_filtered_rows(Range block) {
    const Step& step = pass_.y;
    const Range positions = contributing(step.reach(block), step);
    weigh(step, block, positions, weights_);
    inputs_.clear();
    for (int position = positions.first; position < positions.last; ++position) {
      const int row = source_index(position, step.input_length, step.edge);
      const int slot = ring_.height() == step.input_length ? row : floor_mod(position, ring_.height());
      if (held_[slot] != row) {
        filter_.apply(filter_.input().read(source_, row, extended_.row(0), filter_.stays_in_bounds()),
                      ring_.row(slot));
        held_[slot] = row;
      }
      inputs_.push_back(ring_.row(slot));
    }
  }

  void add_unfiltered_rows(Range block) {
    for (int y = block.first; y < block.last; ++y) {
      const int row = source_index(y + pass_.keep_offset.y, pass_.y.input_length, pass_.y.edge);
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
      return mix_rows(inputs_, weights_.data(), outputs, filter_.output_samples(), store_);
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
  RowFilter filter_;
  Image ring_;
  std::vector<int> held_;  // the input row in each slot of the ring
  Image extended_;
  Image chunks_;
  ExtendedRow unfiltered_;
  Image kept_;
  std::vector<const float*> inputs_;
  std::vector<float> weights_;
};

}  // namespace

void run_tile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink, Store store) {
  if (shrinks_rows(pass)) return ShrinkingTile(pass, tile, source, sink).run();
  GatheringTile(pass, tile, source, sink, store).run();
}

std::size_t tile_bytes(const Pass& pass, int width, int channels) {
  const std::size_t output = static_cast<std::size_t>(width) * channels;
  const std::size_t input =
      static_cast<std::size_t>(pass.x.reach({0, width}).size() + pass.x.taps) * channels;
  const std::size_t rows =
      shrinks_rows(pass) ? input * outputs_per_block(pass.y) : output * (rows_per_block(pass.y) + kBlockRows);
  const std::size_t table = pass.x.is_convolution() ? 0 : static_cast<std::size_t>(width) * (pass.x.taps + 1);
  return (rows + table + input + output + std::size_t{kBlockRows} * kChunkSamples) * sizeof(float);
}

}  // namespace pyrblur::cpu
