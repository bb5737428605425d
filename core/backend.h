#pragma once

#include "core/image/rows.h"
#include "core/plan/plan.h"

namespace pyrblur {

// The backend failed after it had read from a source that cannot go back. It will take another way if the
// work is planned and started again.
class StartAgain : public std::exception {};

// Executes plans. Safe to call from several threads at once. Failures throw Error.
class Backend {
 public:
  virtual ~Backend() = default;

  // `source` has the first pass's input size, and `sink` takes the last one's output. They must not overlap.
  // All three must outlive the pump.
  virtual Pump start(const Plan& plan, RowSource& source, RowSink& sink) = 0;
  void run(const Plan& plan, RowSource& source, RowSink& sink) { drain(start(plan, source, sink)); }
  virtual void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) = 0;

  // Host memory that a plan needs at most, beyond what the source and the sink own.
  virtual std::size_t working_bytes(const Plan& plan, int channels) const = 0;
  // False if the pump would read the whole source, and write the whole sink, in one call.
  virtual bool streams(const Plan& /*plan*/, int /*channels*/) const { return true; }

  // Whether the work so far was done through GL.
  virtual bool on_gpu() const { return false; }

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
