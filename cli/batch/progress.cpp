#include "cli/batch/progress.h"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>

#include "cli/log.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

constexpr std::chrono::milliseconds kRedrawInterval{125};
// A running job never shows more than this, because the count of passes is an estimate and the file still has
// to be closed.
constexpr double kAlmostDone = 0.99;
constexpr int kNarrowestBar = 8;
constexpr int kWidestBar = 40;
// Reserving this many columns keeps the bar's width steady while the figures change.
constexpr int kRoomForFigures = 52;

bool can_draw() {
  const char* const terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) != 0 && log::level() > log::Level::error &&
         (terminal == nullptr || std::string_view(terminal) != "dumb");
}

bool in_background() {
  const pid_t foreground = tcgetpgrp(STDERR_FILENO);
  return foreground > 0 && foreground != getpgrp();
}

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string rate(double amount, double seconds, std::string_view unit) {
  const double per_second = seconds > 0 ? amount / seconds : 0;
  return fmt::format("{:.{}f} {}/s", per_second, per_second < 100 ? 1 : 0, unit);
}

std::string figures(const ProgressState& state, double share) {
  const auto total = static_cast<double>(state.total.value_or(0));
  // A rate in files a second is of little use if each file takes longer than a second.
  const bool by_file = total > 1 && state.done > state.seconds;
  const std::string speed =
      by_file ? rate(state.done, state.seconds, "files") : rate(state.pixels / 1e6, state.seconds, "MP");
  const std::string count = total > 1 ? fmt::format("{}/{}  ", state.finished, total) : "";
  const std::string left =
      share > 0 ? format_duration(std::ceil(state.seconds * (1 - share) / share)) : "-:--";
  return fmt::format("{:3}%  {}{}  {} left", static_cast<int>(100 * share), count, speed, left);
}

}  // namespace

std::string format_duration(double seconds) {
  const auto whole = static_cast<int>(std::clamp(seconds, 0.0, 1e9));
  if (whole < 3600) return fmt::format("{}:{:02}", whole / 60, whole % 60);
  return fmt::format("{}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60);
}

std::string progress_line(const ProgressState& state, int columns) {
  std::string line;
  if (state.total) {
    const double share = std::clamp(state.done / std::max(static_cast<double>(*state.total), 1.0), 0.0, 1.0);
    const int width = std::min(columns - kRoomForFigures, kWidestBar);
    if (width >= kNarrowestBar)
      line = fmt::format("[{:-<{}}] ", std::string(static_cast<int>(share * width), '#'), width);
    line += figures(state, share);
  } else {
    line = fmt::format("{}  {}  {}", count_of(state.finished, "frame"),
                       rate(state.done, state.seconds, "frames"), format_duration(state.seconds));
  }
  return line.substr(0, std::max(columns - 1, 0));
}

Progress::Progress(std::optional<std::size_t> total) : state_{.total = total} {
  if (can_draw() && total != 0) painter_ = std::thread([this] { draw_until_stopped(); });
}

Progress::~Progress() {
  if (!painter_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    stopping_ = true;
  }
  stop_.notify_one();
  painter_.join();
  log::set_status("");
}

void Progress::draw_until_stopped() {
  std::unique_lock lock(mutex_);
  do {
    for (Meter* meter : meters_) meter->creep();
    state_.seconds = stopwatch_.seconds();
    const std::string line = progress_line(state_, terminal_columns());
    lock.unlock();  // A paused terminal must not hold up the work.
    if (!in_background()) log::set_status(line);
    lock.lock();
  } while (!stop_.wait_for(lock, kRedrawInterval, [this] { return stopping_; }));
}

Progress::Meter::Meter(Progress& progress) : progress_(progress) {
  const std::lock_guard lock(progress_.mutex_);
  progress_.meters_.insert(this);
}

Progress::Meter::~Meter() {
  const std::lock_guard lock(progress_.mutex_);
  move_to(1);
  ++progress_.state_.finished;
  progress_.meters_.erase(this);
}

void Progress::Meter::expect(int count, double pixels) {
  const std::lock_guard lock(progress_.mutex_);
  move_to(0);
  passes_ = count;
  passes_done_ = 0;
  pixels_ = pixels;
}

void Progress::Meter::advance(double passes) {
  if (passes <= 0) return;
  const std::lock_guard lock(progress_.mutex_);
  move_to(std::min(share_ + (1 - share_) * passes / std::max(passes_ - passes_done_, passes), kAlmostDone));
  passes_done_ += passes;
  has_advanced_ = true;
}

// Advances the bar while an effect computes, when no rows pass and the effect cannot say how long it will
// take. Once the picture has been read, the remaining share halves whenever the job's age grows fourfold.
void Progress::Meter::creep() {
  if (std::exchange(has_advanced_, false) || passes_done_ < 0.999) return;
  const double interval = std::chrono::duration<double>(kRedrawInterval).count();
  move_to(share_ + (kAlmostDone - share_) * interval / (2 * std::max(stopwatch_.seconds(), 4 * interval)));
}

void Progress::Meter::move_to(double share) {
  progress_.state_.done += share - share_;
  progress_.state_.pixels += (share - share_) * pixels_;
  share_ = share;
}

}  // namespace pyrblur::cli::batch
