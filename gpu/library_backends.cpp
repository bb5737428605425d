// This file hands the installed library its backends.
#include "core/api/arguments.h"
#include "gpu/backends.h"

namespace pyrblur::api {
namespace {

// The Backends object is never destroyed, because at exit the GL driver may be gone before a static's
// destructor runs.
template <gpu::BackendChoice kChoice>
std::unique_ptr<gpu::ImageBackend> shared_backend() {
  static auto* const backends = new gpu::Backends(kChoice, std::nullopt);
  return backends->for_image();
}

}  // namespace

std::unique_ptr<Backend> open_backend(Settings::Backend choice) {
  if (choice == Settings::Backend::gpu) return shared_backend<gpu::BackendChoice::gpu>();
  return choice == Settings::Backend::cpu ? shared_backend<gpu::BackendChoice::cpu>()
                                          : shared_backend<gpu::BackendChoice::automatic>();
}

}  // namespace pyrblur::api
