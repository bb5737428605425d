#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/error.h"
#include "gpu/backends.h"
#include "gpu/packing.h"
#include "gpu/pipeline.h"

// These interfaces hide EGL and GL from the rest of the GPU backend. The gl folder implements them.
namespace pyrblur::gpu {

// A DeviceError is a failure of EGL or GL, which the CPU would not have had.
class DeviceError : public Error {
 public:
  using Error::Error;
};

// The device ran out of memory, so the same work may succeed in smaller tiles.
class OutOfDeviceMemory : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

struct StageSeconds {
  double upload = 0;
  double passes = 0;
  double read_back = 0;
};

// A StagingBuffer holds pixels in memory that a device has mapped for the host. Any thread may use it while
// other threads draw.
struct StagingBuffer {
  Packing packing;
  Size size;
  std::byte* pixels = nullptr;
  std::shared_ptr<void> owner;

  std::byte* row(int y) const { return pixels + y * packing.row_texels(size.x) * Packing::kTexelBytes; }
};

// A Device is a GL context, with the programs, textures and buffers that it keeps. It is safe to share
// between threads. Failures throw DeviceError.
class Device {
 public:
  virtual ~Device() = default;

  virtual DeviceInfo info() const = 0;
  virtual Limits limits() const = 0;
  // Returns a buffer for an input. The caller must only write to it.
  virtual StagingBuffer map(Packing packing, Size size) = 0;
  // Runs a pipeline, which must fit the device's limits. The caller must only read the result. If `seconds`
  // is not null, the function waits for each stage and adds its time.
  virtual StagingBuffer run(const Pipeline& pipeline, StagingBuffer input, Packing output,
                            StageSeconds* seconds) = 0;
  virtual Traffic traffic() const { return {}; }
};

// A Candidate is what is known of a device before a context is made on it.
struct Candidate {
  std::string name;
  bool software = false;
  bool is_fallback = false;  // another way to reach the devices listed before it
};

// A Driver finds and opens the machine's devices. Its functions are listed from the cheapest to the most
// costly.
class Driver {
 public:
  virtual ~Driver() = default;

  // Returns false only if there is certainly no GPU. It loads no library.
  virtual bool may_have_gpu() = 0;
  // Returns at least one candidate, or throws DeviceError with the cause.
  virtual std::vector<Candidate> list() = 0;
  // Opens the device at `index` in list(). Throws DeviceError if that fails.
  virtual std::unique_ptr<Device> open(int index) = 0;
};

std::unique_ptr<Driver> system_driver();

}  // namespace pyrblur::gpu
