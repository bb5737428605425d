#pragma once

#include "core/engine/plan/plan.h"
#include "core/image/rows.h"

namespace pyrblur {

// StartAgain is thrown when a backend fails after reading from a source that cannot be rewound. The caller
// should plan and start the work again, and the backend will then run it another way.
class StartAgain : public std::exception {};

// A Backend executes plans, on the CPU or on a GPU. It is safe to call from several threads at once. Failures
// throw Error.
class Backend {
 public:
  virtual ~Backend() = default;

  // Returns a pump that runs `plan` band by band. `source` has the first pass's input size, and `sink` takes
  // the last pass's output. The source and the sink must not overlap, and all three arguments must outlive
  // the pump.
  virtual Pump start(const Plan& plan, RowSource& source, RowSink& sink) = 0;
  void run(const Plan& plan, RowSource& source, RowSink& sink) { drain(start(plan, source, sink)); }
  // Runs the last stage of the `poisson` method, which samples the prefiltered `level`.
  virtual void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) = 0;

  // Returns the most bytes of host memory that a plan needs, beyond what the source and the sink own.
  virtual std::size_t working_bytes(const Plan& plan, int channels) const = 0;
  // Returns false if the pump would read the whole source, and write the whole sink, in one call.
  virtual bool streams(const Plan& /*plan*/, int /*channels*/) const { return true; }

  // Returns whether the work so far was done through GL.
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

// Returns the vectorised, multithreaded backend. It has no state, and its pixels do not depend on the thread
// count.
Backend& cpu_backend();

// Returns the name of the Highway target that the CPU kernels run on, such as "AVX2".
const char* cpu_vector_target();

}  // namespace pyrblur
