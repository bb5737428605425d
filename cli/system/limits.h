#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

namespace pyrblur::cli {

// The tightest limits among this process's cgroup and its ancestors, under cgroup v1 or v2.
struct CgroupLimits {
  std::optional<double> memory_bytes;
  std::optional<double> cores;
};
// `root` is the folder that contains /proc and /sys.
CgroupLimits read_cgroup_limits(const std::filesystem::path& root = "/");

// These two functions return the memory and the cores that this process may use, given the machine, the
// cgroup, the affinity mask and ulimit.
std::uint64_t usable_memory();
int usable_cores();

// Raises the limit on open files as far as is allowed, and returns the new limit.
std::size_t usable_descriptors();

}  // namespace pyrblur::cli
