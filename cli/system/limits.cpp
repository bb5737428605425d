#include "cli/system/limits.h"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <fstream>

#include "core/text.h"

namespace pyrblur::cli {
namespace {

namespace fs = std::filesystem;

// A word of a one-line file. "max" and -1, which mean no limit, give nothing.
std::optional<double> read_limit(const fs::path& path, int word = 0) {
  std::ifstream file(path);
  std::string text;
  for (int i = 0; i <= word; ++i) file >> text;
  const auto number = file ? to_real(text) : std::nullopt;
  return number > 0 ? number : std::nullopt;
}

std::optional<double> ratio(std::optional<double> quota, std::optional<double> period) {
  return quota && period ? std::optional(*quota / *period) : std::nullopt;
}

void tighten(std::optional<double>& limit, std::optional<double> other) {
  if (other && (!limit || other < limit)) limit = other;
}

void add_limits_of(const fs::path& group, CgroupLimits& limits) {
  for (const char* name : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
    tighten(limits.memory_bytes, read_limit(group / name));
  }
  tighten(limits.cores, ratio(read_limit(group / "cpu.max"), read_limit(group / "cpu.max", 1)));
  tighten(limits.cores,
          ratio(read_limit(group / "cpu.cfs_quota_us"), read_limit(group / "cpu.cfs_period_us")));
}

const CgroupLimits& own_cgroup() {
  static const CgroupLimits limits = read_cgroup_limits();
  return limits;
}

}  // namespace

CgroupLimits read_cgroup_limits(const fs::path& root) {
  CgroupLimits limits;
  std::ifstream memberships(root / "proc/self/cgroup");
  // Each line is ID:CONTROLLERS:PATH, and version 2 lists no controllers.
  for (std::string id, controllers, path; std::getline(memberships, id, ':') &&
                                          std::getline(memberships, controllers, ':') &&
                                          std::getline(memberships, path);) {
    const auto names = split(controllers, ',');
    const auto limits_us = [](std::string_view name) {
      return name.empty() || name == "memory" || name == "cpu";
    };
    if (std::none_of(names.begin(), names.end(), limits_us)) continue;
    // From the top down, because a container sees its own group as the top and none of the path.
    fs::path group = root / "sys/fs/cgroup" / controllers;
    add_limits_of(group, limits);
    for (const fs::path& step : fs::path(path).relative_path()) add_limits_of(group /= step, limits);
  }
  return limits;
}

std::uint64_t usable_memory() {
  std::optional<double> bytes = own_cgroup().memory_bytes;
  tighten(bytes, static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE)));
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) tighten(bytes, static_cast<double>(limit.rlim_cur));
  }
  return static_cast<std::uint64_t>(bytes.value_or(0));
}

std::size_t usable_descriptors() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return _POSIX_OPEN_MAX;
  const rlimit raised{limit.rlim_max, limit.rlim_max};
  return setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : limit.rlim_cur;
}

int usable_cores() {
  cpu_set_t mask;
  const double cores = sched_getaffinity(0, sizeof mask, &mask) == 0
                           ? CPU_COUNT(&mask)
                           : static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN));
  return static_cast<int>(std::ceil(std::min(cores, own_cgroup().cores.value_or(cores))));
}

}  // namespace pyrblur::cli
