#pragma once

#include <atomic>
#include <functional>

#include "gpu/device.h"
#include "gpu/gl/context.h"

namespace pyrblur::gpu {

// The machine's device, opened once. Throws if there is none, so that tests fail rather than skip.
Device& real_device(Api api = Api::desktop);

// A real device that claims other limits, and can be made to fail.
class AlteredDevice final : public Device {
 public:
  explicit AlteredDevice(Api api = Api::desktop)
      : claimed(real_device(api).limits()), real_(real_device(api)) {}

  DeviceInfo info() const override { return real_.info(); }
  Limits limits() const override { return claimed; }
  void run(const Pipeline& pipeline, ConstView input, View output, StageSeconds* seconds) override {
    ++runs;
    if (before_run) before_run(pipeline);
    real_.run(pipeline, input, output, seconds);
  }

  // With no way out to the CPU.
  Image apply(const Plan& plan, ConstView image);

  Limits claimed;
  std::function<void(const Pipeline&)> before_run;
  std::atomic<int> runs = 0;

 private:
  Device& real_;
};

}  // namespace pyrblur::gpu
