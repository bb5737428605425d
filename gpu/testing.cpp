#include "gpu/testing.h"

#include "gpu/choice.h"
#include "gpu/gl/egl_driver.h"

namespace pyrblur::gpu {

Device& real_device(Api api) {
  const auto open = [api] { return choose(*make_egl_driver({api}), BackendChoice::gpu, {}).device; };
  if (api == Api::desktop) {
    static const std::unique_ptr<Device> desktop = open();
    return *desktop;
  }
  static const std::unique_ptr<Device> embedded = open();
  return *embedded;
}

}  // namespace pyrblur::gpu
