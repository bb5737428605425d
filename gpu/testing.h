#pragma once

#include <atomic>
#include <functional>

#include "gpu/gl/context.h"
#include "gpu/image_backend.h"

// These helpers give the GPU tests a real device to run on.
namespace pyrblur::gpu {

// Returns the machine's device, which is opened once. Throws if there is none, so that tests fail rather than
// skip.
Device& real_device(Api api = Api::desktop);

// An AlteredDevice wraps a real device, claims other limits, and can be made to fail.
class AlteredDevice final : public Device {
 public:
  explicit AlteredDevice(Api api = Api::desktop)
      : claimed(real_device(api).limits()), real_(real_device(api)) {}

  DeviceInfo info() const override { return real_.info(); }
  Limits limits() const override { return claimed; }
  StagingBuffer map(Packing packing, Size size) override { return real_.map(packing, size); }
  StagingBuffer run(const Pipeline& pipeline, StagingBuffer input, Packing output,
                    StageSeconds* seconds) override {
    ++runs;
    if (before_run) before_run(pipeline);
    return real_.run(pipeline, std::move(input), output, seconds);
  }
  Traffic traffic() const override { return real_.traffic(); }

  // Returns a backend on this device. By default it cannot fall back to the CPU.
  std::unique_ptr<ImageBackend> backend(DevicePolicy policy = {.is_required = true}) {
    return make_image_backend([this]() -> Device& { return *this; }, policy);
  }
  Image apply(const Plan& plan, ConstView image) { return backend()->apply(plan, image); }

  Limits claimed;
  std::function<void(const Pipeline&)> before_run;
  std::atomic<int> runs = 0;

 private:
  Device& real_;
};

}  // namespace pyrblur::gpu
