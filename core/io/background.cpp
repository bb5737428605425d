#include "core/io/background.h"

#include <tbb/task_arena.h>

#include <exception>
#include <mutex>
#include <utility>

#include "core/parallel.h"

namespace pyrblur::io {

struct Background::Job {
  std::mutex running;
  std::function<void()> work;
  std::exception_ptr failure;

  // Needs the lock.
  void run() {
    try {
      if (const auto claimed = std::exchange(work, nullptr)) claimed();
    } catch (...) {
      failure = std::current_exception();
    }
  }
};

void Background::offer(std::function<void()> work) {
  job_ = std::make_shared<Job>();
  job_->work = std::move(work);
  // TBB would start a second thread for an enqueued task, even past the limit.
  if (thread_count() == 1) return;
  tbb::task_arena(tbb::task_arena::attach()).enqueue([job = job_] {
    if (const std::unique_lock lock(job->running, std::try_to_lock); lock) job->run();
  });
}

void Background::wait() {
  const std::shared_ptr<Job> job = std::exchange(job_, nullptr);
  if (!job) return;
  const std::lock_guard lock(job->running);
  job->run();
  if (job->failure) std::rethrow_exception(std::exchange(job->failure, nullptr));
}

void Background::cancel() {
  const std::shared_ptr<Job> job = std::exchange(job_, nullptr);
  if (!job) return;
  const std::lock_guard lock(job->running);
  job->work = nullptr;
  job->failure = nullptr;
}

}  // namespace pyrblur::io
