#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/engine/backend.h"
#include "core/image/picture_io.h"

namespace pyrblur::ops {

// A picture that an operation reads beside its input: a mask, a width map, a depth map, a kernel or a level.
struct SideInput {
  std::shared_ptr<PictureInput> input;
  std::string name;  // Messages about the picture start with this.
};

// The program or library that runs a job grants it memory and takes its messages. This base class sets no
// limit, and keeps the warnings.
class JobHost {
 public:
  virtual ~JobHost() = default;

  // Waits until `bytes` can be spared, in place of any earlier reservation. Throws Error if they never can.
  virtual void reserve(std::size_t /*bytes*/) {}
  virtual bool can_reserve(std::size_t /*bytes*/) const { return true; }

  // Logs a message that `-v` shows.
  virtual void log_detail(const std::string& /*message*/) {}

  // Adds a warning to the list, unless it is there already.
  void warn(Warning warning);
  const Warnings& warnings() const { return warnings_; }

 private:
  Warnings warnings_;
};

// One input, and all else that the operations need in order to work on it.
struct Job {
  PictureInput& input;
  Backend& backend;
  JobHost& host;
  std::vector<SideInput> images;   // These are the pictures that parameters name; see ImageArgument.
  std::vector<SideInput> merged;   // These are the further inputs of an operation that merges several.
  bool refuses_nonfinite = false;  // NaN and infinity fail the job, rather than count as missing samples.
  std::uint64_t max_pixels = UINT64_MAX;
  Primaries display_primaries = kSrgbPrimaries;  // Tone mapping renders for these.

  // Throws Error if `bytes` could never be reserved. This guards memory that is taken while a graph is built,
  // before the job has made its reservation.
  void require_memory(std::size_t bytes) const;
  // Throws Error if a result of this size would have more than `max_pixels`.
  void require_allowed_size(const Window& window) const;
};

}  // namespace pyrblur::ops
