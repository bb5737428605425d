#include "cli/batch/memory_budget.h"

#include <gtest/gtest.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <atomic>
#include <chrono>
#include <thread>

#include "core/error.h"
#include "core/parallel.h"

namespace pyrblur::cli::batch {
namespace {

// Runs jobs as the pipeline does.
void run_jobs(int threads, int count, const std::function<void(int)>& job) {
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute([&] {
    tbb::parallel_for(0, count, [&](int index) { tbb::this_task_arena::isolate([&] { job(index); }); });
  });
}

// False if the others have not come in half a minute.
bool meet(std::atomic<int>& arrived, int count) {
  ++arrived;
  for (int i = 0; i < 30'000 && arrived < count; ++i)
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  return arrived >= count;
}

TEST(MemoryBudget, RefusesWhatCanNeverFit) {
  MemoryBudget budget(100);
  MemoryBudget::Share share(budget);
  share.resize(60);
  share.resize(100);
  EXPECT_THROW(share.resize(101), Error);
}

TEST(MemoryBudget, IsNeverOverdrawn) {
  MemoryBudget budget(100);
  std::atomic<int> in_use = 0;
  run_jobs(6, 300, [&](int index) {
    const int need = 1 + index * 37 % 100;
    MemoryBudget::Share share(budget);
    share.resize(need / 2);
    share.resize(need);
    EXPECT_LE(in_use += need, 100);
    parallel_for(4, [](int) { std::this_thread::sleep_for(std::chrono::microseconds(20)); });
    in_use -= need;
  });
}

TEST(MemoryBudget, AWaitingThreadHelpsTheRunningJob) {
  MemoryBudget budget(100);
  std::atomic<int> started = 0;
  std::atomic<int> helping = 0;
  run_jobs(2, 2, [&](int) {
    ASSERT_TRUE(meet(started, 2));
    MemoryBudget::Share share(budget);
    share.resize(100);
    parallel_for(2, [&](int) { EXPECT_TRUE(meet(helping, 2)); });
  });
}

}  // namespace
}  // namespace pyrblur::cli::batch
