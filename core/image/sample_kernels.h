#pragma once

#include <cstdint>
#include <span>

#include "core/image/tables.h"

// These functions convert runs of samples between their stored type and floats, in vector code.
namespace pyrblur::samples {

// Sections says which section of a CurveTables each sample uses. It is a repeating pattern whose length is a
// multiple of kPatternUnit, or is empty if there is only one section.
using Sections = std::span<const std::int32_t>;
inline constexpr int kPatternUnit = 64;

// Decodes `count` integer samples to linear light.
void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear);

// Encodes `count` linear samples as integers. `noise`, if not null, is added to each value before rounding,
// and must be readable for kPatternUnit floats past `count`.
Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored);

void widen_halves(const std::uint16_t* halves, std::size_t count, float* floats);
// Converts floats to halves. Finite values are clamped to 65504 either way.
Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves);

}  // namespace pyrblur::samples
