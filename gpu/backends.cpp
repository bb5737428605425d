#include "gpu/backends.h"

#include <fmt/core.h>

#include "gpu/choice.h"
#include "gpu/image_backend.h"

namespace pyrblur::gpu {

std::vector<DeviceInfo> list_devices(std::string& problem) {
  return describe_devices(*system_driver(), problem);
}

struct Backends::State {
  Choice choice;
};

Backends::Backends(BackendChoice choice, std::optional<int> device)
    : state_(std::make_unique<State>(State{choose(*system_driver(), choice, device)})) {}

Backends::~Backends() = default;

std::string Backends::description() const {
  const Choice& choice = state_->choice;
  if (!choice.device) return fmt::format("cpu ({}), because {}", cpu_vector_target(), choice.reason);
  const DeviceInfo info = choice.device->info();
  return fmt::format("gpu (device {}: {}, {}{}), because {}", info.index, info.name, info.gl_version,
                     info.software ? ", software" : "", choice.reason);
}

std::unique_ptr<ImageBackend> Backends::for_image(std::size_t memory_limit) {
  const Choice& choice = state_->choice;
  return make_image_backend(choice.device.get(), choice.insisted ? OnFailure::fail : OnFailure::use_cpu,
                            memory_limit);
}

}  // namespace pyrblur::gpu
