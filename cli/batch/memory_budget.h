#pragma once

#include <cstdint>
#include <functional>
#include <mutex>
#include <vector>

namespace pyrblur::cli::batch {

// Limits the total memory of the jobs that are running.
class MemoryBudget {
 public:
  explicit MemoryBudget(std::uint64_t limit) : limit_(limit) {}
  std::uint64_t limit() const { return limit_; }

  // One job's reservation from the budget, which is released on destruction.
  class Share {
   public:
    explicit Share(MemoryBudget& budget) : budget_(budget) {}
    Share(const Share&) = delete;
    Share& operator=(const Share&) = delete;
    ~Share() { budget_.give_back(bytes_); }

    // Changes the reservation to `bytes`. The current reservation is released first, so that no job holds
    // memory while it waits. The waiting thread helps the jobs that are running. Throws Error if `bytes` can
    // never be available.
    void resize(std::uint64_t bytes);

   private:
    MemoryBudget& budget_;
    std::uint64_t bytes_ = 0;
  };

 private:
  void take(std::uint64_t bytes);
  void give_back(std::uint64_t bytes);

  const std::uint64_t limit_;
  std::mutex mutex_;
  std::uint64_t taken_ = 0;
  std::vector<std::function<void()>> wake_calls_;
};

}  // namespace pyrblur::cli::batch
