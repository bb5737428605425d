#pragma once

#include <benchmark/benchmark.h>
#include <tbb/global_control.h>

#include <algorithm>
#include <chrono>
#include <functional>
#include <string>
#include <vector>

namespace pyrblur {

// A Comparison times pieces of work on two threads. Each piece takes turns with a baseline, so that both meet
// the same noise. The medians are reported as `ms` and `NAME_ms`, and their ratio as `vs_NAME`, where NAME is
// the baseline's name.
class Comparison {
 public:
  using Task = std::function<void()>;

  Comparison(std::string name, Task baseline) : name_(std::move(name)), baseline_(std::move(baseline)) {}

  void add(std::string name, Task work) { entries_.emplace_back(std::move(name), std::move(work)); }

  void run(int argc, char** argv, int turns) const {
    const tbb::global_control threads(tbb::global_control::max_allowed_parallelism, 2);
    for (const auto& entry : entries_) {
      benchmark::RegisterBenchmark(entry.first.c_str(),
                                   [&](benchmark::State& state) { measure(state, entry.second); })
          ->UseManualTime()
          ->Iterations(turns)
          ->Unit(benchmark::kMillisecond);
    }
    benchmark::Initialize(&argc, argv);
    benchmark::RunSpecifiedBenchmarks();
  }

 private:
  static double seconds(const Task& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  }

  static double median(std::vector<double> values) {
    std::sort(values.begin(), values.end());
    return values[values.size() / 2];
  }

  void measure(benchmark::State& state, const Task& work) const {
    std::vector<double> baselines;
    std::vector<double> times;
    while (state.KeepRunning()) {
      baselines.push_back(seconds(baseline_));
      times.push_back(seconds(work));
      state.SetIterationTime(times.back());
    }
    state.counters["ms"] = 1000 * median(times);
    state.counters[name_ + "_ms"] = 1000 * median(baselines);
    state.counters["vs_" + name_] = median(times) / median(baselines);
  }

  std::string name_;
  Task baseline_;
  std::vector<std::pair<std::string, Task>> entries_;
};

}  // namespace pyrblur
