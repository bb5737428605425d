#include "gpu/image_backend.h"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <mutex>

#include "gpu/tiler.h"

namespace pyrblur::gpu {
namespace {

// The CPU streams an image through a few rows. Past this, copying it for the GPU is the worse bargain.
constexpr std::size_t kMaxHostBytes = std::size_t{2} << 30;

// The device sees only whole images in host memory. So nothing is decoded or encoded under its lock, and
// when it fails the input is still there and the sink has been given nothing.
class DeviceBackend final : public ImageBackend {
 public:
  DeviceBackend(Device* device, OnFailure on_failure, std::size_t max_host_bytes)
      : device_(device), on_failure_(on_failure), max_host_bytes_(max_host_bytes) {}

  Pump start(const Plan& plan, RowSource& source, RowSink& sink) override {
    const int channels = source.shape().channels;
    if (!wants_device() || declines(host_bytes(plan, channels)))
      return cpu_backend().start(plan, source, sink);
    return [this, &plan, &source, &sink, channels] {
      Image copy;
      const ConstView input = whole_of(source, copy);
      ViewSource again(input);
      if (!attempt(plan.output_shape(channels), sink,
                   [&](View output) { Tiler(*device_).run(plan, input, output); }))
        cpu_backend().run(plan, again, sink);
      return false;
    };
  }

  bool streams(const Plan& plan, int channels) const override {
    return !wants_device() || too_large(host_bytes(plan, channels));
  }

  void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) override {
    const Shape shape{plan.width, plan.height, level.shape.channels};
    if (wants_device() && !declines(shape.float_bytes()) &&
        attempt(shape, sink, [&](View output) { Tiler(*device_).sample_disc(plan, level, output); })) {
      return;
    }
    cpu_backend().sample_disc(plan, level, sink);
  }

  std::size_t working_bytes(const Plan& plan, int channels) const override {
    const std::size_t on_cpu = cpu_backend().working_bytes(plan, channels);
    if (!wants_device()) return on_cpu;
    const std::size_t on_device = host_bytes(plan, channels);
    if (too_large(on_device)) return on_cpu;
    return on_failure_ == OnFailure::fail ? on_device : on_device + on_cpu;
  }

  bool on_gpu() const override {
    const std::lock_guard lock(mutex_);
    return used_device_ && fallback_reason_.empty();
  }

  std::string fallback_reason() const override {
    const std::lock_guard lock(mutex_);
    return fallback_reason_;
  }

 private:
  bool wants_device() const { return device_ != nullptr && fallback_reason().empty(); }

  std::size_t host_bytes(const Plan& plan, int channels) const {
    const Pass& first = plan.passes.front();
    return Shape{first.x.input_length, first.y.input_length, channels}.float_bytes() +
           plan.output_shape(channels).float_bytes() + Tiler(*device_).host_bytes(plan, channels);
  }

  bool too_large(std::size_t bytes) const {
    return on_failure_ == OnFailure::use_cpu && bytes > max_host_bytes_;
  }

  bool declines(std::size_t bytes) {
    if (!too_large(bytes)) return false;
    fall_back(fmt::format("the GPU would need {} MB of host memory, where the CPU streams the image",
                          bytes / 1'000'000));
    return true;
  }

  // False if the device failed and the CPU should take over.
  bool attempt(Shape shape, RowSink& sink, const std::function<void(View)>& work) {
    const std::optional<View> own = sink.whole();
    Image copy = own ? Image() : Image(shape);
    const View output = own.value_or(copy.view());
    try {
      work(output);
    } catch (const DeviceError& error) {
      if (on_failure_ == OnFailure::fail) {
        throw Error(fmt::format("the GPU failed: {}", error.what()), Remedy::use_cpu);
      }
      fall_back(error.what());
      return false;
    }
    if (!copy.empty()) write_all(copy, sink);
    const std::lock_guard lock(mutex_);
    used_device_ = true;
    return true;
  }

  void fall_back(const std::string& reason) {
    const std::lock_guard lock(mutex_);
    fallback_reason_ = reason;
  }

  Device* const device_;
  const OnFailure on_failure_;
  const std::size_t max_host_bytes_;
  mutable std::mutex mutex_;
  bool used_device_ = false;
  std::string fallback_reason_;
};

}  // namespace

std::unique_ptr<ImageBackend> make_image_backend(Device* device, OnFailure on_failure,
                                                 std::size_t memory_limit) {
  // The other half is for the codecs, and for the CPU should it have to take over.
  return std::make_unique<DeviceBackend>(device, on_failure, std::min(kMaxHostBytes, memory_limit / 2));
}

}  // namespace pyrblur::gpu
