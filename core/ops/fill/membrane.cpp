// The pyramid is the pull and push of Gortler and others, "The Lumigraph" (1996), but only rims go up it. On
// the way down, each level is relaxed towards the membrane.
#include "core/ops/fill/membrane.h"

#include <cfloat>

#include "core/ops/common/pixel_math.h"
#include "core/ops/levels/levels.h"
#include "core/parallel.h"

namespace pyrblur {
namespace {

// Each level gets this many sweeps of relaxation. The coarser levels have done most of the work.
constexpr int kSweeps = 6;

struct Level {
  Image values;
  Image known;
};

// A coarse pixel is the mean of the rim within it, and is known once that adds up to a whole pixel.
Level pulled(ConstView values, ConstView known, const Holes& holes) {
  const Shape shape = next_level(values.shape);
  Level coarse{Image(shape), Image(shape.with_channels(1))};
  for_each_row(shape, [&](int y) {
    const Range rows = clipped({0, values.shape.height}, {2 * y, 2 * y + 2});
    std::vector<char> counts(std::size_t{4} * shape.width);  // whether each fine pixel counts
    for (int row = rows.first; row < rows.last; ++row) {
      char* const own = &counts[std::size_t{2} * (row % 2) * shape.width];
      holes.for_each_run_with_rim(row, [&](Range run) { std::fill(own + run.first, own + run.last, 1); });
    }
    for (int x = 0; x < shape.width; ++x) {
      const auto for_each_child = [&](const auto& visit) {
        for (int child = 0; child < 4; ++child) {
          if (counts[child / 2 * 2 * shape.width + 2 * x + child % 2] != 0)
            visit(2 * x + child % 2, 2 * y + child / 2);
        }
      };
      float weight = 0;
      bool is_needed = false;
      for_each_child([&](int column, int row) {
        weight += known.row(row)[column];
        is_needed = true;
      });
      coarse.known.row(y)[x] = is_needed ? std::min(weight, 1.0F) : 1;
      if (!is_needed) continue;
      float* const pixel = coarse.values.pixel(x, y);
      std::fill_n(pixel, shape.channels, 0.0F);
      if (weight == 0) continue;
      for_each_child([&](int column, int row) {
        blend_pixel(shape.channels, values.pixel(column, row), 1 / std::max(weight, 1.0F), 1, pixel);
      });
    }
  });
  return coarse;
}

// Adds the coarse level, enlarged bilinearly, to each pixel in proportion to how much of it is unknown.
void push(ConstView coarse, View values, ConstView known, const Holes& holes) {
  const auto second = [](int at, int count) {
    return std::clamp(at / 2 + (at % 2 == 0 ? -1 : 1), 0, count - 1);
  };
  for_each_row(values.shape, [&](int y) {
    const int other_y = second(y, coarse.shape.height);
    with_channel_count(values.shape.channels, [&](const auto channels) {
      for (const Range run : holes.runs(y)) {
        for (int x = run.first; x < run.last; ++x) {
          const float share = (1 - known.row(y)[x]) / 16;
          const int other_x = second(x, coarse.shape.width);
          float* const pixel = values.pixel(x, y);
          blend_pixel(channels, coarse.pixel(x / 2, y / 2), 9 * share, 1, pixel);
          blend_pixel(channels, coarse.pixel(other_x, y / 2), 3 * share, 1, pixel);
          blend_pixel(channels, coarse.pixel(x / 2, other_y), 3 * share, 1, pixel);
          blend_pixel(channels, coarse.pixel(other_x, other_y), share, 1, pixel);
        }
      }
    });
  });
}

// Runs half of a red-black Gauss-Seidel sweep. It updates only one colour of a chessboard, so that the order
// of the rows does not matter.
void relax(int colour, View values, ConstView known, const Holes& holes) {
  const int width = values.shape.width;
  for_each_row(values.shape, [&](int y) {
    const float* const above = values.row(std::max(y - 1, 0));
    const float* const below = values.row(std::min(y + 1, values.shape.height - 1));
    float* const row = values.row(y);
    with_channel_count(values.shape.channels, [&](const auto channels) {
      for (const Range run : holes.runs(y)) {
        for (std::ptrdiff_t x = run.first + (run.first + y + colour) % 2; x < run.last; x += 2) {
          if (known.row(y)[x] > 0) continue;
          const std::ptrdiff_t at = x * channels;
          average_pixels(channels,
                         {above + at, below + at, row + (x > 0 ? at - channels : at),
                          row + (x + 1 < width ? at + channels : at)},
                         row + at);
        }
      }
    });
  });
}

bool solve(View values, ConstView known, const Holes& holes) {
  if (holes.empty()) return true;
  if (values.shape.pixels() == 1) {
    for (int channel = 0; channel < values.shape.channels; ++channel) values.data[channel] /= *known.data;
    return *known.data > 0;
  }
  Level coarse = pulled(values, known, holes);
  if (!solve(coarse.values.view(), coarse.known, Holes(coarse.known))) return false;
  push(coarse.values, values, known, holes);
  for (int half = 0; half < 2 * kSweeps; ++half) relax(half % 2, values, known, holes);
  return true;
}

// RimRanges holds the range of values on the rim of each hole, for each channel. The result is clamped to it,
// because on a coarse level the rims of neighbouring holes share pixels.
class RimRanges {
 public:
  RimRanges(ConstView values, ConstView known, const Holes& holes)
      : channels_(values.shape.channels), labels_(holes.labels()) {
    limits_.resize((*std::max_element(labels_.begin(), labels_.end()) + 1UL) * channels_);
    std::size_t run_index = 0;
    for (int y = 0; y < values.shape.height; ++y) {
      first_runs_.push_back(run_index);
      for (const Range run : holes.runs(y)) {
        widen(&limits_[1UL * labels_[run_index++] * channels_], values, known,
              clipped({0, values.shape.width}, {run.first - 1, run.last + 1}),
              clipped({0, values.shape.height}, {y - 1, y + 2}));
      }
    }
  }

  void confine(View values, const Holes& holes) const {
    for_each_row(values.shape, [&](int y) {
      std::size_t run_index = first_runs_[y];
      for (const Range run : holes.runs(y)) {
        const Limits* const limits = &limits_[1UL * labels_[run_index++] * channels_];
        for (int x = run.first; x < run.last; ++x) {
          for (int channel = 0; channel < channels_; ++channel) {
            float& value = values.pixel(x, y)[channel];
            value = std::min(limits[channel].most, std::max(limits[channel].least, value));
          }
        }
      }
    });
  }

 private:
  struct Limits {
    float least = FLT_MAX;
    float most = -FLT_MAX;
  };

  void widen(Limits* limits, ConstView values, ConstView known, Range columns, Range rows) const {
    for (int y = rows.first; y < rows.last; ++y) {
      for (int x = columns.first; x < columns.last; ++x) {
        for (int channel = 0; known.row(y)[x] > 0 && channel < channels_; ++channel) {
          const float value = std::clamp(values.pixel(x, y)[channel] / known.row(y)[x], -FLT_MAX, FLT_MAX);
          limits[channel] = {std::min(limits[channel].least, value), std::max(limits[channel].most, value)};
        }
      }
    }
  }

  int channels_;
  std::vector<int> labels_;              // the hole of each run
  std::vector<std::size_t> first_runs_;  // the index of each row's first run
  std::vector<Limits> limits_;
};

}  // namespace

bool interpolate_holes(View values, ConstView known, const Holes& holes) {
  if (holes.empty()) return true;
  const RimRanges ranges(values, known, holes);
  if (!solve(values, known, holes)) return false;
  ranges.confine(values, holes);
  return true;
}

// In the worst case, every fourth pixel is a hole with a range of its own.
std::size_t interpolate_holes_bytes(Shape shape) {
  std::size_t bytes = Holes::bytes(shape) + 2 * next_level(shape).float_bytes();
  while (shape.pixels() > 1) {
    shape = next_level(shape);
    bytes += shape.float_bytes() + shape.with_channels(1).float_bytes() + Holes::bytes(shape);
  }
  return bytes;
}

}  // namespace pyrblur
