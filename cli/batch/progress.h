#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>
#include <set>
#include <string>
#include <thread>

namespace pyrblur::cli::batch {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

struct ProgressState {
  std::optional<std::size_t> total;  // This is the number of jobs, which is unknown for a stream.
  std::size_t finished = 0;
  double done = 0;  // This counts the finished jobs, plus the finished fraction of each running job.
  double pixels = 0;
  double seconds = 0;
};

// Formats the progress as one line that is shorter than `columns`.
std::string progress_line(const ProgressState& state, int columns);
// Formats a duration like "0:07" or "1:02:03".
std::string format_duration(double seconds);

// Shows a progress bar on standard error, if that is a terminal, for as long as the object exists.
class Progress {
 public:
  explicit Progress(std::optional<std::size_t> total);
  ~Progress();

  // Tracks the progress of one job. The job counts as finished when its Meter is destroyed.
  class Meter {
   public:
    explicit Meter(Progress& progress);
    Meter(const Meter&) = delete;
    Meter& operator=(const Meter&) = delete;
    ~Meter();

    // Announces that the job will make `count` passes over a part, reading or writing it, and that its work
    // amounts to `pixels` in total.
    void expect(int count, double pixels);
    void advance(double passes);

   private:
    friend class Progress;

    // These are called under the progress's lock.
    void move_to(double share);
    void creep();

    Progress& progress_;
    Stopwatch stopwatch_;
    int passes_ = 1;
    double passes_done_ = 0;
    bool has_advanced_ = false;  // advance() has been called since the bar was last drawn.
    double pixels_ = 0;
    double share_ = 0;
  };

 private:
  void draw_until_stopped();

  Stopwatch stopwatch_;
  std::mutex mutex_;
  ProgressState state_;
  std::set<Meter*> meters_;
  bool stopping_ = false;
  std::condition_variable stop_;
  std::thread painter_;
};

}  // namespace pyrblur::cli::batch
