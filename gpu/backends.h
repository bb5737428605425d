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
  // Empty if the GPU did the work, or if the run has none to choose.
  virtual std::string reason_for_cpu() const = 0;
};

struct Traffic {
  std::uint64_t round_trips = 0;
  std::uint64_t bytes_up = 0;
  std::uint64_t bytes_down = 0;
};

// False only if there is certainly none. Loads no library.
bool may_have_gpu();

class Driver;

// A run's choice of backend, and its one GL context. Safe to share between threads.
class Backends {
 public:
  // `images` is how many the run has. Throws Error, with the cause, if `choice` or `device` insists on GL and
  // it cannot be had. Otherwise no context is made until an image needs one.
  Backends(BackendChoice choice, std::optional<int> device, std::size_t images = 1);
  Backends(std::unique_ptr<Driver> driver, BackendChoice choice, std::optional<int> device,
           std::size_t images);
  ~Backends();

  std::string description() const;      // which backend, and why
  std::string traffic_summary() const;  // what the GPU has done; empty if nothing
  std::unique_ptr<ImageBackend> for_image(std::size_t memory_limit = SIZE_MAX);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyrblur::gpu
