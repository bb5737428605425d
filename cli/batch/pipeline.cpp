#include "cli/batch/pipeline.h"

#include <fmt/format.h>
#include <malloc.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include "cli/log.h"
#include "cli/system/limits.h"
#include "cli/system/mesa.h"

namespace pyrblur::cli::batch {
namespace {

// A quarter of the memory is left for the libraries, the page cache and other processes.
std::uint64_t default_memory_limit() { return usable_memory() / 4 * 3; }

// glibc lets each thread keep up to 64 MiB that it has freed, which saves page faults but is outside the
// budget. Setting a fixed mmap threshold turns that off.
void return_freed_memory_if_short([[maybe_unused]] std::uint64_t bytes_per_thread) {
#ifdef M_MMAP_THRESHOLD
  if (bytes_per_thread < (256U << 20)) mallopt(M_MMAP_THRESHOLD, 128 << 10);
#endif
}

// Joins TBB's threads when it is destroyed. Otherwise they exit while the libraries are being unloaded, and a
// thread that has used EGL then frees its libglvnd state a second time.
class ThreadJoiner {
 public:
  ~ThreadJoiner() { tbb::finalize(scheduler_, std::nothrow); }

 private:
  tbb::task_scheduler_handle scheduler_{tbb::attach{}};
};

// Returns how many jobs can have their files open at once.
std::size_t jobs_within_descriptors(std::size_t files_per_job) {
  // These descriptors are reserved for the standard streams, the GL driver and the libraries.
  constexpr std::size_t kReserved = 48;
  // An output needs its temporary file and the codec's own handle. An input may be opened twice, and may be a
  // pipe's temporary copy.
  constexpr std::size_t kPerFile = 4;
  const std::size_t usable = usable_descriptors();
  return std::max<std::size_t>((usable - std::min(usable, kReserved)) / (kPerFile * files_per_job), 1);
}

void pump(const Stages& stages, const RunContext& context, int threads) {
  using Token = std::shared_ptr<JobResult>;
  const auto take = [&](tbb::flow_control& control) -> Token {
    if (std::optional<PlannedJob> job = stages.next())
      return std::make_shared<JobResult>(JobResult{*std::move(job)});
    control.stop();
    return nullptr;
  };
  const auto work = [&](Token token) {
    // The job is isolated. Otherwise, while it waits for a parallel loop, its thread could start a second
    // job, which might wait for the first job's memory.
    tbb::this_task_arena::isolate([&] { *token = run_job(std::move(token->plan), context); });
    if (stages.deliver) stages.deliver(*token);
    return token;
  };
  const auto finish = [&](const Token& token) { stages.finish(*token); };
  // With ordered output, more jobs than threads are allowed. A finished job that waits for its turn holds no
  // pixels, and should not keep a thread idle either.
  const auto jobs_in_flight = std::min<std::size_t>(stages.in_order ? 2 * threads - 1 : threads,
                                                    jobs_within_descriptors(stages.files_per_job));
  using Mode = tbb::filter_mode;
  tbb::parallel_pipeline(
      jobs_in_flight, tbb::make_filter<void, Token>(Mode::serial_in_order, take) &
                          tbb::make_filter<Token, Token>(Mode::parallel, work) &
                          tbb::make_filter<Token, void>(
                              stages.in_order ? Mode::serial_in_order : Mode::serial_out_of_order, finish));
}

}  // namespace

void run_pipeline(const Settings& settings, const Recipe& recipe, std::optional<std::size_t> total,
                  const Stages& stages) {
  const int threads = settings.threads.value_or(usable_cores());
  MemoryBudget budget(settings.max_memory.value_or(default_memory_limit()));
  if (settings.backend == gpu::BackendChoice::gpu || settings.device || gpu::may_have_gpu()) silence_mesa();
  gpu::Backends backends(recipe.cpu_only_cause.empty() ? settings.backend : gpu::BackendChoice::cpu,
                         settings.device, total.value_or(1));
  log::detail("backend: " + (recipe.cpu_only_cause.empty()
                                 ? backends.description()
                                 : fmt::format("cpu, because {} has no GL form", recipe.cpu_only_cause)));
  log::detail(
      fmt::format("{}, up to {} of memory", count_of(threads, "thread"), format_bytes(budget.limit())));

  return_freed_memory_if_short(budget.limit() / threads);
  Progress progress(total);
  ThreadJoiner joiner;
  // Without this setting, the arena would not get more threads than there are cores.
  const tbb::global_control allowance(tbb::global_control::max_allowed_parallelism, threads);
  tbb::task_arena(threads).execute(
      [&] { pump(stages, {settings, recipe, backends, budget, progress}, threads); });
  if (const std::string account = backends.traffic_summary(); !account.empty()) log::detail(account);
}

}  // namespace pyrblur::cli::batch
