#pragma once

#include <array>

// PYRBLUR_DISPATCH(name) chooses among the copies of a function that Highway compiles for different
// instruction sets. We avoid Highway's own dispatcher, because it lives in a shared library that spends
// milliseconds on calibrating a timer whenever a program starts.
namespace pyrblur::cpu {

// Processors other than x86 have only the baseline, which on 64-bit Arm is NEON.
enum class VectorTarget { baseline, sse4, avx2, avx512 };

// Returns the best target that the processor supports and $PYRBLUR_VECTORS allows.
VectorTarget best_vector_target();
// Returns the target in use, which is best_vector_target() unless a test has pinned another.
VectorTarget vector_target();
void pin_vector_target(VectorTarget target);

// Returns the best copy that vector_target() allows. An entry of `better` is null if the compiler's own
// baseline supersedes its target.
template <class Function>
Function* chosen_copy(Function* baseline, const std::array<Function*, 3>& better) {
  for (int index = static_cast<int>(vector_target()) - 1; index >= 0; --index) {
    if (better[index] != nullptr) return better[index];
  }
  return baseline;
}

}  // namespace pyrblur::cpu

#define PYRBLUR_DISPATCH(name)                           \
  ::pyrblur::cpu::chosen_copy(HWY_CHOOSE_FALLBACK(name), \
                              {HWY_CHOOSE_SSE4(name), HWY_CHOOSE_AVX2(name), HWY_CHOOSE_AVX3(name)})
