// This shader runs the papers' filters as LOOKUPS_X by LOOKUPS_Y bilinear lookups. If BORDER is defined,
// exact fetches that follow the edge rule stand in for the texture unit.

uniform ivec2 doubles;  // 1 on an axis that has two phases
uniform ivec2 stride;
// Each axis has two lookups: the two terms of a sum, or one for each phase.
uniform ivec2 texels[2];
uniform vec2 fractions[2];
uniform vec2 weights[2];

out vec4 colour;

vec4 look_up(ivec2 texel, vec2 fraction) {
#ifdef BORDER
  return interpolate(into_period(source_extent, texel), fraction);
#else
  return bilinear(source, vec2(texel) + fraction + 0.5);
#endif
}

void main() {
  ivec2 pixel = ivec2(gl_FragCoord.xy);
  ivec2 first = (pixel >> doubles) * stride + texels[0];
  vec4 sum = kept(pixel);
  for (int y = 0; y < LOOKUPS_Y; ++y) {
    for (int x = 0; x < LOOKUPS_X; ++x) {
      ivec2 which = (pixel & doubles) + ivec2(x, y);
      vec2 weight = mix(weights[0], weights[1], bvec2(which));
      vec2 fraction = mix(fractions[0], fractions[1], bvec2(which));
      sum += weight.x * weight.y * look_up(first + which * (texels[1] - texels[0]), fraction);
    }
  }
  colour = sum;
}
