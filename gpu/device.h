#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/error.h"
#include "gpu/backends.h"
#include "gpu/packing.h"
#include "gpu/pipeline.h"

namespace pyrblur::gpu {

// A failure of EGL or GL, which the CPU would not have had.
class DeviceError : public Error {
 public:
  using Error::Error;
};

// Smaller tiles may succeed.
class OutOfDeviceMemory : public DeviceError {
 public:
  using DeviceError::DeviceError;
};

struct StageSeconds {
  double upload = 0;
  double passes = 0;
  double read_back = 0;
};

// Pixels in memory that a device has mapped for the host. Any thread may use them, while others draw.
struct StagingBuffer {
  Packing packing;
  Size size;
  std::byte* pixels = nullptr;
  std::shared_ptr<void> owner;

  std::byte* row(int y) const { return pixels + y * packing.row_texels(size.x) * Packing::kTexelBytes; }
};

// A GL context, with the programs, textures and buffers that it keeps. Safe to share between threads.
// Failures throw DeviceError.
class Device {
 public:
  virtual ~Device() = default;

  virtual DeviceInfo info() const = 0;
  virtual Limits limits() const = 0;
  // Room for an input, which must only be written.
  virtual StagingBuffer map(Packing packing, Size size) = 0;
  // Runs a pipeline that fits. The result must only be read. If `seconds` is given, waits for each stage and
  // adds its time.
  virtual StagingBuffer run(const Pipeline& pipeline, StagingBuffer input, Packing output,
                            StageSeconds* seconds) = 0;
  virtual Traffic traffic() const { return {}; }
};

// What is known of a device before a context is made on it.
struct Candidate {
  std::string name;
  bool software = false;
  bool is_fallback = false;  // another way to reach the devices listed before it
};

// The machine's devices, in order of the cost of asking.
class Driver {
 public:
  virtual ~Driver() = default;

  // False only if there is certainly no GPU. Loads no library.
  virtual bool may_have_gpu() = 0;
  // Never empty: throws DeviceError with the cause instead.
  virtual std::vector<Candidate> list() = 0;
  // `index` is a place in list(). Throws DeviceError.
  virtual std::unique_ptr<Device> open(int index) = 0;
};

std::unique_ptr<Driver> system_driver();

}  // namespace pyrblur::gpu
