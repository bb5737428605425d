#include "gpu/backends.h"

#include <fmt/format.h>

#include <mutex>
#include "core/text.h"
#include "gpu/choice.h"
#include "gpu/image_backend.h"

namespace pyrblur::gpu {
namespace {

std::string label_of(const DeviceInfo& info) {
  return fmt::format("device {}: {}, {}{}", info.index, info.name, info.gl_version,
                     info.software ? ", software" : "");
}

}  // namespace

std::vector<DeviceInfo> list_devices(std::string& problem) {
  return describe_devices(*system_driver(), problem);
}

bool may_have_gpu() { return system_driver()->may_have_gpu(); }

struct Backends::State {
  std::unique_ptr<Driver> driver;
  std::size_t images = 1;
  bool decides_per_image = false;
  std::once_flag chosen;
  Choice choice;

  Device& device() {
    if (decides_per_image)
      std::call_once(chosen, [&] { choice = choose(*driver, BackendChoice::automatic, {}); });
    if (!choice.device) throw DeviceError(choice.reason);
    return *choice.device;
  }
};

Backends::Backends(BackendChoice choice, std::optional<int> device, std::size_t images)
    : Backends(system_driver(), choice, device, images) {}

Backends::Backends(std::unique_ptr<Driver> driver, BackendChoice choice, std::optional<int> device,
                   std::size_t images)
    : state_(std::make_unique<State>()) {
  state_->driver = std::move(driver);
  state_->images = images;
  state_->decides_per_image = choice == BackendChoice::automatic && !device && state_->driver->may_have_gpu();
  if (!state_->decides_per_image) state_->choice = choose(*state_->driver, choice, device);
}

Backends::~Backends() = default;

std::string Backends::description() const {
  if (state_->decides_per_image)
    return fmt::format("cpu ({}), or a GPU where the work repays it", cpu_vector_target());
  const Choice& choice = state_->choice;
  if (!choice.device) return fmt::format("cpu ({}), because {}", cpu_vector_target(), choice.reason);
  return fmt::format("gpu ({}), because {}", label_of(choice.device->info()), choice.reason);
}

std::string Backends::traffic_summary() const {
  const Device* device = state_->choice.device.get();
  if (device == nullptr) return "";
  const auto [trips, up, down] = device->traffic();
  return fmt::format("{}: {}, {:.1f} MB up and {:.1f} MB down", label_of(device->info()),
                     count_of(trips, "round trip"), 1e-6 * static_cast<double>(up),
                     1e-6 * static_cast<double>(down));
}

std::unique_ptr<ImageBackend> Backends::for_image(std::size_t memory_limit) {
  State& state = *state_;
  if (!state.decides_per_image && !state.choice.device) return make_image_backend({}, {});
  return make_image_backend([&state]() -> Device& { return state.device(); },
                            {!state.decides_per_image, state.images, memory_limit});
}

}  // namespace pyrblur::gpu
