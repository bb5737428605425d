#include "core/dispatch.h"

#include <algorithm>
#include <atomic>
#include <cstdlib>
#include <string_view>

namespace pyrblur::cpu {
namespace {

// Each list of features is what Highway lets the compiler use for that target.
VectorTarget supported_target() {
#if defined(__x86_64__) || defined(__i386__)
  __builtin_cpu_init();
  if (!(__builtin_cpu_supports("sse4.2") && __builtin_cpu_supports("pclmul") &&
        __builtin_cpu_supports("aes")))
    return VectorTarget::baseline;
  // Every processor with these has F16C, which clang 14 cannot ask about.
  if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("fma")))
    return VectorTarget::sse4;
  if (!(__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")))
    return VectorTarget::avx2;
  return VectorTarget::avx512;
#else
  return VectorTarget::baseline;
#endif
}

VectorTarget allowed_target() {
  const char* const variable = std::getenv("PYRBLUR_VECTORS");
  const std::string_view name = variable != nullptr ? variable : "";
  if (name == "baseline") return VectorTarget::baseline;
  if (name == "sse4") return VectorTarget::sse4;
  return name == "avx2" ? VectorTarget::avx2 : VectorTarget::avx512;
}

std::atomic<VectorTarget>& current_target() {
  static std::atomic<VectorTarget> target = best_vector_target();
  return target;
}

}  // namespace

VectorTarget best_vector_target() { return std::min(supported_target(), allowed_target()); }
VectorTarget vector_target() { return current_target().load(std::memory_order_relaxed); }
void pin_vector_target(VectorTarget target) { current_target() = target; }

}  // namespace pyrblur::cpu
