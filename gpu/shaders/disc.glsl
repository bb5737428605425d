// This shader samples a rotated Poisson disc on a prefiltered level. The table has x, y and a weight for each
// tap of each rotation. No offset is exact in 8 bits, so the lookups are made of exact fetches.

uniform ivec2 first_pixel;
uniform ivec2 first_texel;
uniform vec2 scale;
uniform vec2 origin;
uniform int taps;

out vec4 colour;

// This must match DiscPlan::rotation.
int rotation(uvec2 pixel) {
  uint inner = pixel.x * 288237660u + pixel.y * 25070368u;
  return int(((inner >> 16) * 3472289u) >> 26);
}

void main() {
  ivec2 pixel = first_pixel + ivec2(gl_FragCoord.xy);
  vec2 centre = (vec2(pixel) + 0.5) * scale + origin - 0.5;
  int entry = 3 * taps * rotation(uvec2(pixel));

  vec4 sum = vec4(0.0);
  for (int tap = 0; tap < taps; ++tap, entry += 3) {
    vec2 position = centre + vec2(table_float(entry), table_float(entry + 1));
    vec2 texel = floor(position);
    sum += table_float(entry + 2) * interpolate(ivec2(texel) - first_texel, position - texel);
  }
  colour = sum;
}
