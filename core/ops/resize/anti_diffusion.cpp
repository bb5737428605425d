#include "core/ops/resize/anti_diffusion.h"

#include <cmath>

#include "core/parallel.h"

namespace pyrblur {
namespace {

// The flow between two pixels depends on one more pixel on each side.
constexpr int kRadius = 2;

// Returns the most that a pixel may give to one neighbour: all that it has above its other neighbour, and a
// quarter of the rest.
inline float allowance(float own, float other) {
  return std::max(own - other, 0.0F) + std::abs(std::min(own, other)) / 4;
}

// Returns the flow from b to c, where a, b, c and d are consecutive pixels.
inline float flow(float a, float b, float c, float d, float rate) {
  return std::min(std::max(rate * c - rate * b, -allowance(c, d)), allowance(b, a));
}

void sharpen_line(const std::array<const float*, 2 * kRadius + 1>& lines, float rate, std::ptrdiff_t samples,
                  float* __restrict out) {
  const auto [a, b, c, d, e] = lines;
  for (std::ptrdiff_t at = 0; at < samples; ++at)
    out[at] = c[at] + (flow(a[at], b[at], c[at], d[at], rate) - flow(b[at], c[at], d[at], e[at], rate));
}

class SharpenedSource final : public RowSource {
 public:
  SharpenedSource(RowSource& source, PerAxis<float> rate, bool is_x_first, std::vector<Layer> layers)
      : source_(source),
        shape_(source.shape()),
        rate_(rate),
        is_x_first_(is_x_first),
        layers_(std::move(layers)) {}

  Shape shape() const override { return shape_; }
  bool streams() const override { return source_.streams(); }
  void hold(Range rows) override {
    source_.hold(clipped({0, shape_.height}, {rows.first - kRadius, rows.last + kRadius}));
  }

  // Reads a whole row and ignores the columns, because start_copy() always asks for whole rows.
  const float* read(int y, Range, float* scratch) const override {
    const auto samples = static_cast<std::ptrdiff_t>(shape_.row_samples());
    const std::ptrdiff_t margin = 1L * kRadius * shape_.channels;
    std::array<const float*, 2 * kRadius + 1> lines{};
    Scratch memory((std::ssize(lines) + 2) * samples + 2 * margin);
    float* const padded_row = memory.data() + (std::ssize(lines) + 1) * samples + margin;
    const float* const own = source_.read(y, {0, shape_.width}, memory.data() + std::ssize(lines) * samples);
    for (int k = 0; k < std::ssize(lines); ++k) {
      float* const line = memory.data() + k * samples;
      lines[k] = k == kRadius ? own
                              : source_.read(source_index(y + k - kRadius, shape_.height, Edge::mirror),
                                             {0, shape_.width}, line);
      if (!is_x_first_) continue;
      std::copy_n(lines[k], samples, padded_row);
      sharpen_along_x(padded_row, line);
      lines[k] = line;
    }
    sharpen_line(lines, rate_.y, samples, is_x_first_ ? scratch : padded_row);
    if (!is_x_first_) sharpen_along_x(padded_row, scratch);
    limit_alpha(own, samples, scratch);
    return scratch;
  }

 private:
  // `row` must have room for kRadius more pixels at each end.
  void sharpen_along_x(float* row, float* out) const {
    const int channels = shape_.channels;
    for (int distance = 0; distance < kRadius; ++distance) {
      for (const int x : {-1 - distance, shape_.width + distance})
        std::copy_n(row + 1L * source_index(x, shape_.width, Edge::mirror) * channels, channels,
                    row + 1L * x * channels);
    }
    std::array<const float*, 2 * kRadius + 1> shifted_rows{};
    for (int k = 0; k < std::ssize(shifted_rows); ++k) shifted_rows[k] = row + 1L * (k - kRadius) * channels;
    sharpen_line(shifted_rows, rate_.x, static_cast<std::ptrdiff_t>(shape_.row_samples()), out);
  }

  // Limits alpha to 1, or to its earlier value if that was higher. The premultiplied colour is scaled with
  // it, so that the colour itself is unchanged.
  void limit_alpha(const float* before, std::ptrdiff_t samples, float* pixels) const {
    for (const Layer& layer : layers_) {
      for (std::ptrdiff_t at = 0; layer.alpha >= 0 && at < samples; at += shape_.channels) {
        const float excess = pixels[at + layer.alpha] / std::max(before[at + layer.alpha], 1.0F);
        if (excess <= 1) continue;
        for (const int channel : layer.colour) pixels[at + channel] /= excess;
      }
    }
    for (const Layer& layer : layers_) {
      for (std::ptrdiff_t at = layer.alpha; layer.alpha >= 0 && at < samples; at += shape_.channels)
        pixels[at] = std::min(pixels[at], std::max(before[at], 1.0F));
    }
  }

  RowSource& source_;
  Shape shape_;
  PerAxis<float> rate_;
  bool is_x_first_;
  std::vector<Layer> layers_;
};

}  // namespace

Work anti_diffusion_work(Shape shape, PerAxis<float> rate, bool is_x_first, std::vector<Layer> layers) {
  const auto start = [rate, is_x_first, layers = std::move(layers)](RowSource& source, RowSink& sink) {
    const auto sharpened = std::make_shared<SharpenedSource>(source, rate, is_x_first, layers);
    return keeping(start_copy(*sharpened, sink), sharpened);
  };
  const auto cost = [shape](int channels) {
    const int band = band_rows(shape.with_channels(channels));
    return Cost{Shape{shape.width, 2 * kRadius + 4, channels}.float_bytes() * thread_count(),
                band + 2 * kRadius, band, band + kRadius};
  };
  return {nullptr, start, cost};
}

}  // namespace pyrblur
