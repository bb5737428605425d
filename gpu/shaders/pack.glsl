// This shader packs linear floats into stored rows, and is the reverse of unpack.glsl. Each fragment is one
// texel of the packed rows.

uniform int row_texels;
uniform int first_row;
uniform ivec2 size;

out uvec4 texel;

const int kSamplesInTexel = 128 / BITS;
const uint kTop = 0xFFFFFFFFu >> (32 - BITS);

// Rounds to nearest, and ties to even.
uint to_half(float value) {
  uint bits = floatBitsToUint(value) & 0x7FFFFFFFu;
  uint code = bits < 0x38800000u   ? uint(roundEven(abs(value) * 16777216.0))
              : bits < 0x7F800000u ? min((bits - 0x38000000u + 0xFFFu + ((bits >> 13) & 1u)) >> 13, 0x7BFFu)
                                   : (bits >> 13) & 0x7E00u;
  return code | ((floatBitsToUint(value) >> 16) & 0x8000u);
}

float to_srgb(float light) { return light <= 0.0031308 ? light * 12.92 : 1.055 * pow(light, 1.0 / 2.4) - 0.055; }

uint stored(int row, int index) {
  int channel = index % CHANNELS;
  vec4 light = texel_of(source, min(ivec2(index / CHANNELS, row), size - 1));
  float value = light[channel];
  if (BITS == 32) return floatBitsToUint(value);
  if (IS_HALF) return to_half(value);
#ifdef STRAIGHT_ALPHA
  if (channel != STRAIGHT_ALPHA) value = light[STRAIGHT_ALPHA] > 1e-12 ? value / light[STRAIGHT_ALPHA] : 0.0;
#endif
  value = clamp(value, 0.0, 1.0);
  return uint((((SRGB_CHANNELS >> channel) & 1) != 0 ? to_srgb(value) : value) * float(kTop) + 0.5);
}

uint word(int row, int first) {
  uint bits = 0u;
  for (int at = 0; at < 32 / BITS; ++at) bits |= stored(row, first + at) << (at * BITS);
  return bits;
}

void main() {
  int place = int(gl_FragCoord.y) * 1024 + int(gl_FragCoord.x);
  int row = first_row + place / row_texels;
  int first = place % row_texels * kSamplesInTexel;
  int next = 32 / BITS;
  texel = uvec4(word(row, first), word(row, first + next), word(row, first + 2 * next), word(row, first + 3 * next));
}
