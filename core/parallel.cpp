#include "core/parallel.h"

#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

#include "core/image/edge.h"

namespace pyrblur {
namespace {

// A blur's tail fades through the denormals, where x86 arithmetic is a hundred times slower.
class FlushDenormals {
#ifdef __SSE__
 public:
  FlushDenormals() { _mm_setcsr(saved_ | kFlushToZero | kDenormalsAreZero); }
  ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned kFlushToZero = 0x8000;
  static constexpr unsigned kDenormalsAreZero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

int thread_count() {
  const std::size_t allowed = tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism);
  return static_cast<int>(std::min<std::size_t>(tbb::this_task_arena::max_concurrency(), allowed));
}

void parallel_for(int count, const std::function<void(int)>& work) {
  const auto run = [&](int index) {
    [[maybe_unused]] const FlushDenormals flush;
    work(index);
  };
  if (count == 1) return run(0);
  // The loop has its own context, because the failure of an enclosing task would otherwise cancel it
  // silently.
  tbb::task_group_context context(tbb::task_group_context::isolated);
  tbb::this_task_arena::isolate([&] { tbb::parallel_for(0, count, run, context); });
}

void for_each_run(const Shape& shape, Range rows, const std::function<void(Range)>& work) {
  constexpr std::size_t kSamplesPerTask = 1 << 16;
  const int run = static_cast<int>(kSamplesPerTask / std::max<std::size_t>(shape.row_samples(), 1)) + 1;
  parallel_for(ceil_div(rows.size(), run), [&](int index) {
    const int first = rows.first + index * run;
    work({first, std::min(first + run, rows.last)});
  });
}

void for_each_row(const Shape& shape, const std::function<void(int)>& work) {
  for_each_run(shape, {0, shape.height}, [&](Range rows) {
    for (int y = rows.first; y < rows.last; ++y) work(y);
  });
}

}  // namespace pyrblur
