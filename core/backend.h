#pragma once

#include "core/image/rows.h"
#include "core/plan/plan.h"

namespace pyrblur {

// Executes plans. Safe to call from several threads at once. Failures throw Error.
class Backend {
 public:
  virtual ~Backend() = default;

  // `source` has the first pass's input size, and `sink` takes the last one's output. They must not overlap.
  virtual void run(const Plan& plan, RowSource& source, RowSink& sink) = 0;
  virtual void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) = 0;

  // Host memory that run() needs at most, beyond what the source and sink own. `streamed` says whether either
  // of them streams.
  virtual std::size_t working_bytes(const Plan& plan, int channels, bool streamed) const = 0;

  Image apply(const Plan& plan, RowSource& source) {
    Image result(plan.output_shape(source.shape().channels));
    ViewSink sink(result.view());
    run(plan, source, sink);
    return result;
  }
  Image apply(const Plan& plan, ConstView image) {
    ViewSource source(image);
    return apply(plan, source);
  }
};

// The vectorised, multithreaded backend. It has no state, and its pixels do not depend on the thread count.
Backend& cpu_backend();

// The Highway target that the CPU kernels run on, such as "AVX2".
const char* cpu_vector_target();

}  // namespace pyrblur
