#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace pyrblur::cli {

// The tightest limits on this process's cgroup and those above it, in either version of the interface.
struct CgroupLimits {
  std::optional<double> memory_bytes;
  std::optional<double> cores;
};
// `root` is where /proc and /sys are found.
CgroupLimits read_cgroup_limits(const std::filesystem::path& root = "/");

// What the machine, the cgroup, the affinity mask and ulimit leave to this process.
std::uint64_t usable_memory();
int usable_cores();

// Raises the limit on open files as far as it may go, and returns it.
std::size_t usable_descriptors();

}  // namespace pyrblur::cli
