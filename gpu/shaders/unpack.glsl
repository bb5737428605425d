// This shader converts packed rows to linear, premultiplied floats. The rows' texels lie end to end in
// `words`, 1024 to a line. The macros come from the members of a Packing.

uniform usampler2D words;
uniform int row_texels;
uniform int first_row;

out vec4 colour;

const int kSamplesInTexel = 128 / BITS;
const uint kTop = 0xFFFFFFFFu >> (32 - BITS);

uint stored(int row, int index) {
  int texel = row * row_texels + index / kSamplesInTexel;
  int bit = index % kSamplesInTexel * BITS;
  return (texelFetch(words, ivec2(texel & 1023, texel >> 10), 0)[bit >> 5] >> (bit & 31)) & kTop;
}

// OpenGL 3.3 has no function for this.
float from_half(uint code) {
  uint magnitude = code & 0x7FFFu;
  float value = magnitude < 0x400u
                    ? float(magnitude) / 16777216.0
                    : uintBitsToFloat((magnitude << 13) + (magnitude < 0x7C00u ? 0x38000000u : 0x70000000u));
  return magnitude == code ? value : -value;
}

float from_srgb(float value) { return value <= 0.04045 ? value / 12.92 : pow((value + 0.055) / 1.055, 2.4); }

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  vec4 light = vec4(0.0);
  for (int channel = 0; channel < CHANNELS; ++channel) {
    uint code = stored(pixel.y - first_row, pixel.x * CHANNELS + channel);
    float value = BITS == 32 ? uintBitsToFloat(code) : IS_HALF ? from_half(code) : float(code) / float(kTop);
    light[channel] = ((SRGB_CHANNELS >> channel) & 1) != 0 ? from_srgb(value) : value;
  }
#ifdef STRAIGHT_ALPHA
  float alpha = light[STRAIGHT_ALPHA];
  light *= alpha;
  light[STRAIGHT_ALPHA] = alpha;
#endif
  colour = light;
}
