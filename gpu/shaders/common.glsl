// This file goes before every fragment and compute shader.

// Images are rectangle textures where there are any. Their lookups count in texels, so they are exact at any size.
#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp isampler2D;
precision highp usampler2D;
#define Image sampler2D
uniform vec2 texel_size;
vec4 texel_of(Image image, ivec2 texel) { return texelFetch(image, texel, 0); }
vec4 bilinear(Image image, vec2 position) { return textureLod(image, position * texel_size, 0.0); }
#else
#define Image sampler2DRect
vec4 texel_of(Image image, ivec2 texel) { return texelFetch(image, texel); }
vec4 bilinear(Image image, vec2 position) { return texture(image, position); }
#endif

// An Extent describes the used part of a texture, and what lies beyond it. These numbers state all four edge
// rules.
struct Extent {
  ivec2 size;
  ivec2 period;  // 0 unless the image repeats
  ivec2 fold;    // positions p and fold - p hold the same texel
  ivec2 zero;    // 1 if there is nothing outside
};

uniform Image source;
uniform Extent source_extent;
uniform isampler2D table;

// Long sums go in blocks of this many terms, which keeps their rounding error near that of short ones.
const int kBlock = 64;

int table_int(int index) { return texelFetch(table, ivec2(index & 1023, index >> 10), 0).r; }
float table_float(int index) { return intBitsToFloat(table_int(index)); }

int into_period(int position, int period) {
  // GLSL leaves % undefined for negative numbers.
  int remainder = (position < 0 ? -1 - position : position) % max(period, 1);
  return period == 0 ? position : position < 0 ? period - 1 - remainder : remainder;
}

ivec2 into_period(Extent extent, ivec2 position) {
  return ivec2(into_period(position.x, extent.period.x), into_period(position.y, extent.period.y));
}

// Moves a position on by at most one texel on each axis, and keeps it in the period without a division.
ivec2 advance(Extent extent, ivec2 position, ivec2 move) {
  position += move;
  return position - extent.period * ivec2(equal(position, extent.period));
}

// Returns the texel at `position` by the edge rule. `position` must be in the period.
vec4 fetch(Image image, Extent extent, ivec2 position) {
  ivec2 folded = min(position, extent.fold - position);
  ivec2 texel = clamp(folded, ivec2(0), extent.size - 1);
  return (folded - texel) * extent.zero == ivec2(0) ? texel_of(image, texel) : vec4(0.0);
}

// Emulates a bilinear lookup from four exact fetches. `texel` must be in the period.
vec4 interpolate(ivec2 texel, vec2 fraction) {
  ivec2 next = advance(source_extent, texel, ivec2(1));
  vec2 rest = 1.0 - fraction;
  vec4 upper = rest.x * fetch(source, source_extent, texel) +
               fraction.x * fetch(source, source_extent, ivec2(next.x, texel.y));
  vec4 lower = rest.x * fetch(source, source_extent, ivec2(texel.x, next.y)) +
               fraction.x * fetch(source, source_extent, next);
  return rest.y * upper + fraction.y * lower;
}

#ifdef KEEP
uniform Image pass_input;
uniform Extent pass_extent;
uniform float keep_share;
uniform ivec2 keep_offset;

vec4 kept(ivec2 pixel) {
  return keep_share * fetch(pass_input, pass_extent, into_period(pass_extent, pixel + keep_offset));
}
#else
vec4 kept(ivec2 pixel) { return vec4(0.0); }
#endif
