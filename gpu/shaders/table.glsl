// This shader runs any AxisFilter, by exact fetches. The table has, for each phase, a start and then the
// weights.

uniform ivec2 along;
uniform int phases;
uniform int stride;
uniform int taps;

out vec4 colour;

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  int index = along.x * pixel.x + along.y * pixel.y;
  int rounds = index / phases;
  int entry = (index - rounds * phases) * (taps + 1);
  int start = table_int(entry) + rounds * stride;
  ivec2 position = into_period(source_extent, pixel + along * (start - index));

  vec4 total = kept(pixel);
  for (int first = 1; first <= taps; first += kBlock) {
    vec4 sum = vec4(0.0);
    for (int tap = first; tap < min(first + kBlock, taps + 1); ++tap) {
      sum += table_float(entry + tap) * fetch(source, source_extent, position);
      position = advance(source_extent, position, along);
    }
    total += sum;
  }
  colour = total;
}
