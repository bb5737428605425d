#include "gpu/device.h"

namespace pyrblur::gpu {
namespace {

constexpr const char* kCause =
    "this pyrblur was built without EGL; install libepoxy (Debian: libepoxy-dev) and build it again with "
    "-DPYRBLUR_EGL=ON";

class AbsentDriver final : public Driver {
 public:
  // The machine may well have a GPU, and the reason given for not using it should be the true one.
  bool may_have_gpu() override { return true; }
  std::vector<Candidate> list() override { throw DeviceError(kCause); }
  std::unique_ptr<Device> open(int /*index*/) override { throw DeviceError(kCause); }
};

}  // namespace

std::unique_ptr<Driver> system_driver() { return std::make_unique<AbsentDriver>(); }

}  // namespace pyrblur::gpu
