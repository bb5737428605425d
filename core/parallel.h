#pragma once

#include <functional>

#include "core/image/image.h"

// These functions run loops on TBB's thread pool.
namespace pyrblur {

int thread_count();

// Calls `work(0)` to `work(count - 1)` on the thread pool and rethrows the first exception. Each call runs
// with denormals flushed to zero, and a waiting caller takes up no unrelated work, so it may hold a lock.
void parallel_for(int count, const std::function<void(int)>& work);

// Splits `rows` of an image into runs that are large enough for a task each, and calls `work` on them in
// parallel. The split does not depend on the thread count.
void for_each_run(const Shape& shape, Range rows, const std::function<void(Range)>& work);

void for_each_row(const Shape& shape, const std::function<void(int)>& work);

}  // namespace pyrblur
