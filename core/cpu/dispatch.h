#pragma once

#include <array>

// Chooses among the copies of a function that Highway compiles. Highway's own chooser lives in a shared
// library that spends milliseconds on calibrating a timer whenever a program starts.
namespace pyrblur::cpu {

// Other processors have only the baseline, which on 64-bit Arm is NEON.
enum class VectorTarget { baseline, sse4, avx2, avx512 };

// The best that the processor has, or that $PYRBLUR_VECTORS allows.
VectorTarget best_vector_target();
// The same, unless a test has pinned another.
VectorTarget vector_target();
void pin_vector_target(VectorTarget target);

// A target that the compiler's own baseline supersedes has no copy.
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
