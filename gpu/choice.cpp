#include "gpu/choice.h"
#include "core/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace pyrblur::gpu {
namespace {

constexpr const char* kOnlySoftware = "GL here is a software rasteriser, which is slower than the CPU code";

// Tries devices in turn, and remembers why each one failed.
class Opener {
 public:
  explicit Opener(Driver& driver) : driver_(driver), candidates_(driver.list()) {}

  // Returns the first device that opens and turns out to be hardware, or null.
  std::unique_ptr<Device> hardware() {
    for (int index = 0; index < std::ssize(candidates_); ++index) {
      if (!looks_like_hardware(index)) continue;
      std::unique_ptr<Device> device = open(index);
      if (device && !device->info().software) return device;
      // Mesa rasterises in software for a card that it has no driver for.
      if (!disguised_software_) disguised_software_ = std::move(device);
    }
    return nullptr;
  }

  std::unique_ptr<Device> any() {
    if (std::unique_ptr<Device> device = hardware()) return device;
    if (disguised_software_) return std::move(disguised_software_);
    for (int index = 0; index < std::ssize(candidates_); ++index) {
      if (looks_like_hardware(index)) continue;
      if (std::unique_ptr<Device> device = open(index)) return device;
    }
    return nullptr;
  }

  std::unique_ptr<Device> numbered(int index) {
    if (index < 0 || index >= std::ssize(candidates_)) {
      throw DeviceError(fmt::format("there is no EGL device {}; `pyrblur devices` lists them", index));
    }
    return open(index);
  }

  const std::string& failures() const { return failures_; }

 private:
  bool looks_like_hardware(int index) const {
    return !candidates_[index].software && !(candidates_[index].is_fallback && index > 0);
  }

  std::unique_ptr<Device> open(int index) {
    try {
      return driver_.open(index);
    } catch (const DeviceError& error) {
      failures_ += fmt::format("{}EGL device {} ({}): {}", failures_.empty() ? "" : "; ", index,
                               candidates_[index].name, error.what());
      return nullptr;
    }
  }

  Driver& driver_;
  std::vector<Candidate> candidates_;
  std::unique_ptr<Device> disguised_software_;
  std::string failures_;
};

Choice require_gpu(Driver& driver, std::optional<int> index) {
  try {
    Opener opener(driver);
    std::unique_ptr<Device> device = index ? opener.numbered(*index) : opener.any();
    if (!device) throw DeviceError(opener.failures());
    return {std::move(device), "it was asked for"};
  } catch (const DeviceError& error) {
    throw Error(fmt::format("cannot use the GPU backend: {}", error.what()), Remedy::use_cpu);
  }
}

Choice prefer_hardware(Driver& driver) {
  if (!driver.may_have_gpu()) {
    return {.reason = "this process can reach no GPU, and software GL is slower than the CPU code"};
  }
  try {
    Opener opener(driver);
    if (std::unique_ptr<Device> device = opener.hardware()) {
      return {std::move(device), "it is the first hardware device that works"};
    }
    return {.reason = opener.failures().empty() ? kOnlySoftware : opener.failures()};
  } catch (const DeviceError& error) {
    return {.reason = error.what()};
  }
}

}  // namespace

Choice choose(Driver& driver, BackendChoice wanted, std::optional<int> index) {
  if (wanted == BackendChoice::cpu) {
    if (index) throw UsageError("a GL device cannot be picked for the CPU backend");
    return {.reason = "it was asked for"};
  }
  return wanted == BackendChoice::gpu || index ? require_gpu(driver, index) : prefer_hardware(driver);
}

bool is_software_renderer(std::string_view name) {
  const auto rasterisers = {
      "llvmpipe", "lavapipe", "softpipe", "swr", "swiftshader", "software rasterizer", "basic render"};
  return std::any_of(rasterisers.begin(), rasterisers.end(),
                     [&](const char* word) { return lower_case(name).find(word) != std::string::npos; });
}

std::vector<DeviceInfo> describe_devices(Driver& driver, std::string& problem) {
  problem.clear();
  std::vector<Candidate> candidates;
  try {
    candidates = driver.list();
  } catch (const DeviceError& error) {
    problem = error.what();
  }

  std::vector<DeviceInfo> devices;
  bool any_works = false;
  for (int index = 0; index < std::ssize(candidates); ++index) {
    const Candidate& candidate = candidates[index];
    if (candidate.is_fallback && any_works) continue;
    try {
      devices.push_back(driver.open(index)->info());
      any_works = true;
    } catch (const DeviceError& error) {
      devices.push_back({index, candidate.name, candidate.software, "", 0, error.what()});
    }
  }
  return devices;
}

}  // namespace pyrblur::gpu
