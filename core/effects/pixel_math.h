#pragma once

#include <cstring>

// Arithmetic on one pixel. With the constant that with_channel_count() passes for RGBA, each is one vector
// operation; compilers do not find that form by themselves.
namespace pyrblur {
namespace detail {

using Four = float __attribute__((vector_size(16)));

inline Four load(const float* from) {
  Four value;
  std::memcpy(&value, from, sizeof value);
  return value;
}

inline void store(Four value, float* to) { std::memcpy(to, &value, sizeof value); }

}  // namespace detail

// to = share * from
inline void scale_pixel(int channels, const float* from, float share, float* to) {
  if (channels == 4) return detail::store(share * detail::load(from), to);
  for (int channel = 0; channel < channels; ++channel) to[channel] = share * from[channel];
}

// to = share * from + kept * to
inline void blend_pixel(int channels, const float* from, float share, float kept, float* to) {
  if (channels == 4) return detail::store(share * detail::load(from) + kept * detail::load(to), to);
  for (int channel = 0; channel < channels; ++channel)
    to[channel] = share * from[channel] + kept * to[channel];
}

}  // namespace pyrblur
