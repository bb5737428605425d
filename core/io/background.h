#pragma once

#include <functional>
#include <memory>

namespace pyrblur::io {

// Runs one task at a time in the background, on the thread pool. If no pool thread has been free to start the
// task, wait() runs it on the calling thread. So this class neither deadlocks nor adds a thread, however busy
// or small the pool is.
class Background {
 public:
  Background() = default;
  Background(const Background&) = delete;
  Background& operator=(const Background&) = delete;
  ~Background() { cancel(); }

  // Offers `work` to the pool. The caller must already have waited for the previous task.
  void offer(std::function<void()> work);
  // Returns when the task is done, and rethrows any exception that the task threw.
  void wait();
  // Withdraws the task if it has not started, and otherwise waits for it to end.
  void cancel();

 private:
  struct Job;
  std::shared_ptr<Job> job_;
};

}  // namespace pyrblur::io
