#include "gpu/image_backend.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <mutex>

#include "core/engine/cpu/schedule.h"
#include "gpu/cost_model.h"
#include "gpu/staging.h"
#include "gpu/tiler.h"

namespace pyrblur::gpu {
namespace {

// The CPU streams an image through a few rows. Past this many bytes, that is better than holding the whole
// image for the GPU.
constexpr std::size_t kMaxHostBytes = std::size_t{2} << 30;

Shape input_shape(const Plan& plan, int channels) {
  return {plan.passes.front().x.input_length, plan.passes.front().y.input_length, channels};
}

std::size_t float_bytes(const Plan& plan, int channels) {
  return input_shape(plan, channels).float_bytes() + plan.output_shape(channels).float_bytes();
}

// A sink is given nothing until the device has finished, so the CPU can always take over.
class DeviceBackend final : public ImageBackend {
 public:
  DeviceBackend(DeviceSource device, DevicePolicy policy) : device_(std::move(device)), policy_(policy) {}

  Pump start(const Plan& plan, RowSource& source, RowSink& sink) override {
    const int channels = source.shape().channels;
    const Packings packings = packings_for(plan, source, sink);
    if (!takes(reason_to_decline(plan, packings))) return cpu_backend().start(plan, source, sink);
    return [=, this, &plan, &source, &sink, rest = Pump()]() mutable {
      if (!rest)
        rest = needs_tiles(plan, channels) ? run_tiles(plan, source, sink)
                                           : run_whole(plan, packings, source, sink);
      return rest();
    };
  }

  // Whoever sets `band_rows` reads the source too, and would have to keep all that the device has taken.
  bool streams(const Plan& plan, int channels) const override {
    return !may_take(plan, channels) || (plan.band_rows == 0 && !needs_tiles(plan, channels));
  }

  void sample_disc(const DiscPlan& plan, ConstView level, RowSink& sink) override {
    const Shape shape{plan.width, plan.height, level.shape.channels};
    if (takes(reason_to_decline(Workload::of(plan, level.shape), 2 * shape.float_bytes()))) {
      Image result(shape);
      if (attempt([&] { Tiler(device_()).sample_disc(plan, level, result.view()); }))
        return write_all(result, sink);
    }
    cpu_backend().sample_disc(plan, level, sink);
  }

  std::size_t working_bytes(const Plan& plan, int channels) const override {
    const std::size_t on_cpu = cpu_backend().working_bytes(plan, channels);
    if (!may_take(plan, channels)) return on_cpu;
    // See Cost::is_whole.
    const std::size_t held = streams(plan, channels) ? 0 : input_shape(plan, channels).float_bytes();
    if (!policy_.is_required) return held + std::max(float_bytes(plan, channels), on_cpu);
    const std::size_t result = needs_tiles(plan, channels) ? plan.output_shape(channels).float_bytes() : 0;
    return held + result + Tiler(device_()).host_bytes(plan, channels);
  }

  bool on_gpu() const override { return has_used_device_ && !has_failed_; }

  std::string reason_for_cpu() const override {
    const std::lock_guard lock(mutex_);
    return on_gpu() ? "" : reason_;
  }

 private:
  std::string reason_to_decline(const Workload& work, std::size_t host_bytes) const {
    if (policy_.is_required) return "";
    // The other half of the memory limit is for the codecs.
    if (host_bytes > std::min(kMaxHostBytes, policy_.memory_limit / 2))
      return fmt::format("the GPU may need {} MB of host memory, where the CPU streams the image",
                         host_bytes / 1'000'000);
    return work.reason_to_decline(policy_.images);
  }

  std::string reason_to_decline(const Plan& plan, const Packings& packings) const {
    const int channels = packings.input.channels;
    if (!policy_.is_required && channels > kMostChannels) return "it has more channels than a texture";
    const Packings floats{{channels}, {channels}};
    return reason_to_decline(Workload::of(plan, plan.band_rows == 0 ? packings : floats),
                             float_bytes(plan, channels));
  }

  // Returns whether the device might take the plan. The source and the sink are not known yet, so this
  // assumes the cheapest transfers.
  bool may_take(const Plan& plan, int channels) const {
    const Packing bytes{channels, SampleType::u8};
    return device_ && !has_failed_ && reason_to_decline(plan, {bytes, bytes}).empty();
  }

  bool takes(const std::string& reason_to_decline) {
    if (!device_ || has_failed_) return false;
    const std::lock_guard lock(mutex_);
    if (reason_.empty()) reason_ = reason_to_decline;
    return reason_to_decline.empty();
  }

  Pipeline pipeline_of(const Plan& plan) const { return lower(plan.passes, plan.direct, device_().limits()); }

  // Tiles cost more trips and copies than they save, so they are used only if the device is required.
  bool needs_tiles(const Plan& plan, int channels) const {
    return policy_.is_required &&
           (is_short_of_memory_ || channels > kMostChannels || !pipeline_of(plan).fits(device_().limits()));
  }

  Pump run_whole(const Plan& plan, const Packings& packings, RowSource& source, RowSink& sink) {
    // The transfers use the CPU's bands, because the source and the sink have been given memory for those.
    const std::vector<cpu::PassSchedule> bands = cpu::schedule(plan, packings.input.channels, true, true);
    bool has_read = false;
    StagingBuffer result;
    attempt([&] {
      const Pipeline pipeline = pipeline_of(plan);
      if (!pipeline.fits(device_().limits())) throw DeviceError("it does not fit on the GPU in one piece");
      try {
        StagingBuffer input = device_().map(packings.input, pipeline.input);
        has_read = true;
        fill_staging_buffer(input, source, bands.front().held_rows());
        result = device_().run(pipeline, std::move(input), packings.output, nullptr);
      } catch (const OutOfDeviceMemory&) {
        if (!policy_.is_required) throw;
        is_short_of_memory_ = true;
      }
    });
    if (result.owner) return start_copy_to_sink(std::move(result), sink, bands.back().band_rows());
    if (source.streams() && (has_read || policy_.is_required)) throw StartAgain();
    return start(plan, source, sink);
  }

  Pump run_tiles(const Plan& plan, RowSource& source, RowSink& sink) {
    Image copy;
    const ConstView input = whole_of(source, copy);
    const std::optional<View> own = sink.whole();
    Image result = own ? Image() : Image(plan.output_shape(input.shape.channels));
    attempt([&] { Tiler(device_()).run(plan, input, own.value_or(result.view())); });
    if (!own) write_all(result, sink);
    return [] { return false; };
  }

  // Runs `work` on the device. Returns false if the device failed and the CPU should take over.
  bool attempt(const std::function<void()>& work) {
    try {
      work();
      return has_used_device_ = true;
    } catch (const DeviceError& error) {
      if (policy_.is_required) throw Error(fmt::format("the GPU failed: {}", error.what()), Remedy::use_cpu);
      const std::lock_guard lock(mutex_);
      reason_ = error.what();
      has_failed_ = true;
      return false;
    }
  }

  const DeviceSource device_;
  const DevicePolicy policy_;
  std::atomic<bool> has_used_device_ = false;
  std::atomic<bool> has_failed_ = false;
  std::atomic<bool> is_short_of_memory_ = false;
  mutable std::mutex mutex_;
  std::string reason_;
};

}  // namespace

std::unique_ptr<ImageBackend> make_image_backend(DeviceSource device, DevicePolicy policy) {
  return std::make_unique<DeviceBackend>(std::move(device), policy);
}

}  // namespace pyrblur::gpu
