#pragma once

#include <cstdint>
#include <span>

#include "core/pixel/tables.h"

// Vector code that converts runs of samples.
namespace pyrblur::samples {

// Which section of a table each sample uses: a repeating pattern whose length is a multiple of kPatternUnit,
// or nothing if there is one section.
using Sections = std::span<const std::int32_t>;
inline constexpr int kPatternUnit = 64;

void look_up(const CurveTables& tables, Sections sections, SampleType type, const void* stored,
             std::size_t count, float* linear);

// `noise`, if given, is added to each value before rounding, and is readable for kPatternUnit floats more.
Clipped quantise(const CurveTables& tables, Sections sections, SampleType type, const float* linear,
                 const float* noise, std::size_t count, void* stored);

void widen_halves(const std::uint16_t* halves, std::size_t count, float* floats);
// Finite values stop at 65504.
Clipped narrow_to_halves(const float* floats, std::size_t count, std::uint16_t* halves);

}  // namespace pyrblur::samples
