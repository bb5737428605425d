#pragma once

#include <functional>
#include <memory>

namespace pyrblur::io {

// One piece of work at a time, offered to the thread pool. If no thread has been free to take it, wait() does
// it, so it neither deadlocks nor adds a thread however busy or small the pool is.
class Background {
 public:
  Background() = default;
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() { cancel(); }

  // The previous work must have been waited for.
  void offer(std::function<void()> work);
  // Rethrows what the work threw.
  void wait();
  // Withdraws the work, or lets it end if it has begun.
  void cancel();

 private:
  struct Job;
  std::shared_ptr<Job> job_;
};

}  // namespace pyrblur::io
