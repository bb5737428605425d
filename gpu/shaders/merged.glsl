// This shader convolves along one axis of a padded image. The table has an offset and a weight for each
// lookup.

uniform ivec2 along;
uniform int lookups;

out vec4 colour;

void main() {
  vec4 total = vec4(0.0);
  for (int first = 0; first < lookups; first += kBlock) {
    vec4 sum = vec4(0.0);
    for (int k = first; k < min(first + kBlock, lookups); ++k) {
      vec2 position = gl_FragCoord.xy + vec2(along) * table_float(2 * k);
      sum += table_float(2 * k + 1) * bilinear(source, position);
    }
    total += sum;
  }
  colour = total;
}
