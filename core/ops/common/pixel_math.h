#pragma once

#include <array>
#include <cstring>

// These functions do arithmetic on one pixel. With the constant that with_channel_count() passes for RGBA,
// each is one vector operation; compilers do not find that form by themselves.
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

// Computes to = share * from.
inline void scale_pixel(int channels, const float* from, float share, float* to) {
  if (channels == 4) return detail::store(share * detail::load(from), to);
  for (int channel = 0; channel < channels; ++channel) to[channel] = share * from[channel];
}

// Computes to = share * from + kept * to.
inline void blend_pixel(int channels, const float* from, float share, float kept, float* to) {
  if (channels == 4) return detail::store(share * detail::load(from) + kept * detail::load(to), to);
  for (int channel = 0; channel < channels; ++channel)
    to[channel] = share * from[channel] + kept * to[channel];
}

// Sets `to` to the mean of the four pixels in `from`, which may include `to` itself.
inline void average_pixels(int channels, std::array<const float*, 4> from, float* to) {
  const auto mean = [](auto a, auto b, auto c, auto d) { return (a / 4 + b / 4) + (c / 4 + d / 4); };
  using detail::load;
  if (channels == 4)
    return detail::store(mean(load(from[0]), load(from[1]), load(from[2]), load(from[3])), to);
  for (int channel = 0; channel < channels; ++channel)
    to[channel] = mean(from[0][channel], from[1][channel], from[2][channel], from[3][channel]);
}

}  // namespace pyrblur
