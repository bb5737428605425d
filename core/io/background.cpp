#include "core/io/background.h"

#include <tbb/task_arena.h>

#include <exception>
#include <mutex>
#include <utility>
#include <vector>

#include "core/parallel.h"

namespace pyrblur::io {

struct Background::Job {
  std::mutex running;
  std::function<void()> work;
  std::exception_ptr failure;
  static inline thread_local std::vector<std::weak_ptr<Job>> offered;  // by this thread

  void run_if_free() {
    if (const std::unique_lock lock(running, std::try_to_lock); lock) run();
  }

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
  std::erase_if(Job::offered, [](const std::weak_ptr<Job>& job) { return job.expired(); });
  Job::offered.push_back(job_);
  tbb::task_arena(tbb::task_arena::attach()).enqueue([job = job_] { job->run_if_free(); });
}

void Background::wait() {
  const std::shared_ptr<Job> job = std::exchange(job_, nullptr);
  if (!job) return;
  std::unique_lock lock(job->running, std::try_to_lock);
  // Rather than idle while another thread decodes, this one encodes, or the other way round.
  for (std::size_t index = 0; !lock && index < Job::offered.size(); ++index) {
    if (const std::shared_ptr<Job> other = Job::offered[index].lock(); other && other != job)
      other->run_if_free();
    static_cast<void>(lock.try_lock());
  }
  if (!lock) lock.lock();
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
