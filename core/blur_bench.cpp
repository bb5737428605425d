// Times the blur of 3840x2160 pixels on two threads, beside a copy. `vs_copy` is the ratio of the median
// times of blurs and copies that took turns.
#include <benchmark/benchmark.h>
#include <fmt/core.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstring>

#include "core/parallel.h"
#include "core/pixel/buffer_rows.h"
#include "core/testing.h"

namespace pyrblur {
namespace {

constexpr Shape kShape{3840, 2160, 4};

struct Frames {
  // Waves of many lengths, as in a photograph.
  Image input = testing::paint(kShape, [](int x, int y, int channel) {
    return 0.5 + 0.3 * std::sin(x * 0.004 + channel) * std::cos(y * 0.007) + 0.15 * std::sin(x * y * 1e-4);
  });
  Image output = Image::filled(kShape, 0);
};

Frames& frames() {
  static Frames shared;
  return shared;
}

void copy() {
  parallel_for(2, [](int half) {
    const int y = half * kShape.height / 2;
    std::memcpy(frames().output.row(y), frames().input.row(y), kShape.float_bytes() / 2);
  });
}

double seconds(const std::function<void()>& work) {
  const auto start = std::chrono::steady_clock::now();
  work();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return values[values.size() / 2];
}

void time_beside_copy(benchmark::State& state, const std::function<void()>& work) {
  std::vector<double> copies;
  std::vector<double> times;
  for ([[maybe_unused]] auto iteration : state) {
    copies.push_back(seconds(copy));
    times.push_back(seconds(work));
    state.SetIterationTime(times.back());
  }
  state.counters["copy_ms"] = 1000 * median(copies);
  state.counters["vs_copy"] = median(times) / median(copies);
}

void time_float(benchmark::State& state, double sigma) {
  ViewSource source(frames().input);
  ViewSink sink(frames().output.view());
  time_beside_copy(state, [&] { blur(cpu_backend(), BlurSpec::gaussian(sigma), source, sink); });
}

void time_bytes(benchmark::State& state, double sigma) {
  const Encoding srgb{SampleType::u8, 3, std::vector<Curve>(3, Curve::srgb())};
  const int stride = kShape.width * 3;
  std::vector<std::uint8_t> input(kShape.pixels() * 3);
  std::vector<std::uint8_t> output(input.size());
  for (std::size_t at = 0; at < input.size(); ++at) {
    input[at] = static_cast<std::uint8_t>(255 * frames().input.row(0)[at / 3 * 4 + at % 3]);
  }
  BufferSource source(input.data(), kShape.width, kShape.height, stride, srgb);
  BufferSink sink(output.data(), stride, srgb);
  time_beside_copy(state, [&] { blur(cpu_backend(), BlurSpec::gaussian(sigma), source, sink); });
}

void add(const std::string& name, void (*function)(benchmark::State&, double), double sigma) {
  benchmark::RegisterBenchmark(fmt::format("{}{}", name, sigma).c_str(), function, sigma)
      ->UseManualTime()
      ->Iterations(15)
      ->Unit(benchmark::kMillisecond);
}

}  // namespace
}  // namespace pyrblur

int main(int argc, char** argv) {
  const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 2);
  for (const double sigma : {0.5, 1.0, 2.0, 3.4, 3.5, 5.0, 8.0, 16.0, 32.0, 64.0, 256.0, 1000.0}) {
    pyrblur::add("rgba_float/sigma:", pyrblur::time_float, sigma);
  }
  pyrblur::add("rgb_srgb8/sigma:", pyrblur::time_bytes, 32);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
}
