#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/engine/backend.h"

// This is the entry point of the gpu folder. It chooses between the CPU and a GL device, and hands out a
// backend for each image.
namespace pyrblur::gpu {

enum class BackendChoice { automatic, gpu, cpu };

struct DeviceInfo {
  int index = 0;
  std::string name;
  bool software = false;
  std::string gl_version;  // empty if no context can be made on the device
  int max_texture_size = 0;
  std::string problem;  // says why the device cannot be used, or is empty
};

// Makes a context on each EGL device in order to describe it. If there are no devices, `problem` says why.
std::vector<DeviceInfo> list_devices(std::string& problem);

// An ImageBackend is the backend for one image. It remembers whether the CPU or the GPU did the work.
class ImageBackend : public Backend {
 public:
  // Returns why the CPU did the work. The result is empty if the GPU did it, or if the run has no GPU to
  // choose.
  virtual std::string reason_for_cpu() const = 0;
};

struct Traffic {
  std::uint64_t round_trips = 0;
  std::uint64_t bytes_up = 0;
  std::uint64_t bytes_down = 0;
};

// Returns false only if there is certainly no GPU. It loads no library.
bool may_have_gpu();

class Driver;

// Backends holds a run's choice of backend, and its one GL context. It is safe to share between threads.
class Backends {
 public:
  // `images` is the number of images in the run. Throws Error, with the cause, if `choice` or `device`
  // requires GL and it is not available. If GL is not required, no context is made until an image needs one.
  Backends(BackendChoice choice, std::optional<int> device, std::size_t images = 1);
  Backends(std::unique_ptr<Driver> driver, BackendChoice choice, std::optional<int> device,
           std::size_t images);
  ~Backends();

  // Returns which backend was chosen, and why.
  std::string description() const;
  // Returns the GPU's round trips and bytes moved in words, or an empty string if no device was opened.
  std::string traffic_summary() const;
  std::unique_ptr<ImageBackend> for_image(std::size_t memory_limit = SIZE_MAX);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyrblur::gpu
