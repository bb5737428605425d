#pragma once

#include "gpu/device.h"

namespace pyrblur::gpu {

// A Tiler runs a plan for an image of any size on a device. Passes that fit stay on the device from one to
// the next. The others go through it in tiles, with their results in host memory. Failures throw DeviceError.
class Tiler {
 public:
  explicit Tiler(Device& device) : device_(device), limits_(device.limits()) {}

  void run(const Plan& plan, ConstView input, View output);
  void sample_disc(const DiscPlan& plan, ConstView level, View output);

  // Returns the bytes of host memory that run() needs beside its input and output.
  std::size_t host_bytes(const Plan& plan, int channels) const;

 private:
  // A Part selects some of a filter's outputs, and some of the taps of each.
  struct Part {
    Range outputs;
    Range taps;
  };
  // A Job is a pass without `keep`, between two images in host memory.
  struct Job {
    const AxisFilter& x;
    const AxisFilter& y;
    bool direct;
    ConstView input;
    View output;
  };
  enum class Store { replace, add };

  bool try_run(const Pipeline& pipeline, ConstView input, View output);
  bool takes_axes_apart(const Pass& pass) const;
  void tile_pass(const Pass& pass, bool direct, ConstView input, View output);
  void tile(const Job& job, Store store);
  void tile(const Job& job, Part x, Part y, Store store);
  bool try_tile(const Job& job, Part x, Part y, Store store);
  void tile_disc(const DiscPlan& plan, ConstView level, View output, Range columns, Range rows);

  Device& device_;
  Limits limits_;  // its `memory` shrinks each time the device runs out
};

}  // namespace pyrblur::gpu
