#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/backend.h"

namespace pyrblur::gpu {

enum class BackendChoice { automatic, gpu, cpu };

struct DeviceInfo {
  int index = 0;
  std::string name;
  bool software = false;
  std::string gl_version;  // empty if no context can be made on it
  int max_texture_size = 0;
  std::string problem;  // why it cannot be used, if it cannot
};

// Makes a context on each EGL device in order to describe it. If there are none, `problem` says why.
std::vector<DeviceInfo> list_devices(std::string& problem);

// The backend for one image. It remembers where the work was done.
class ImageBackend : public Backend {
 public:
  virtual std::string fallback_reason() const = 0;  // empty unless the GPU failed on this image
};

// A run's choice of backend, and its one GL context. Safe to share between threads.
class Backends {
 public:
  // Throws Error, with the cause, if `choice` or `device` insists on GL and it cannot be had.
  Backends(BackendChoice choice, std::optional<int> device);
  ~Backends();

  std::string description() const;  // which backend, and why
  // Unless GL was insisted on, the result moves to the CPU when the GPU fails, or when the GPU's copies of
  // the image would take more than half of `memory_limit` bytes.
  std::unique_ptr<ImageBackend> for_image(std::size_t memory_limit = SIZE_MAX);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyrblur::gpu
