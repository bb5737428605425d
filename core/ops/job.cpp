#include "core/ops/job.h"

#include <fmt/format.h>

#include <algorithm>

namespace pyrblur::ops {

void JobHost::warn(Warning warning) {
  if (std::find(warnings_.begin(), warnings_.end(), warning) == warnings_.end())
    warnings_.push_back(std::move(warning));
}

void Job::require_memory(std::size_t bytes) const {
  if (!host.can_reserve(bytes)) host.reserve(bytes);
}

void Job::require_allowed_size(const Window& window) const {
  const std::uint64_t pixels = std::uint64_t{1} * window.width * window.height;
  if (pixels <= max_pixels) return;
  throw Error(fmt::format("the result would be {}x{}, which is {} pixels, and the limit is {}", window.width,
                          window.height, pixels, max_pixels),
              Remedy::allow_more_pixels);
}

}  // namespace pyrblur::ops
