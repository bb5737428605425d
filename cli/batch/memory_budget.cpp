#include "cli/batch/memory_budget.h"

#include <fmt/format.h>
#include <tbb/task_arena.h>
#include <tbb/task_group.h>

#include <utility>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::cli::batch {

void MemoryBudget::Share::resize(std::uint64_t bytes) {
  if (bytes > budget_.limit()) {
    throw Error(fmt::format("needs {} of memory, but the limit is {}", format_bytes(bytes),
                            format_bytes(budget_.limit())),
                Remedy::allow_more_memory);
  }
  budget_.give_back(std::exchange(bytes_, 0));
  budget_.take(bytes);
  bytes_ = bytes;
}

void MemoryBudget::take(std::uint64_t bytes) {
  std::unique_lock lock(mutex_);
  while (bytes > limit_ - taken_) {
    // Waiting on a condition variable would leave this core idle while one huge image has all the memory. So
    // the thread waits for a task group, and runs other tasks meanwhile. The group stays busy for as long as
    // its deferred task exists.
    tbb::task_group group;
    tbb::task_handle pending = group.defer([] {});
    wake_calls_.emplace_back([&pending] { const tbb::task_handle dropped = std::move(pending); });
    lock.unlock();
    // Entering the arena again lifts the job's isolation, so that the thread can take other jobs' tasks.
    tbb::task_arena(tbb::task_arena::attach{}).execute([&] { group.wait(); });
    lock.lock();
  }
  taken_ += bytes;
}

void MemoryBudget::give_back(std::uint64_t bytes) {
  if (bytes == 0) return;
  const std::lock_guard lock(mutex_);
  taken_ -= bytes;
  for (const auto& wake : std::exchange(wake_calls_, {})) wake();
}

}  // namespace pyrblur::cli::batch
