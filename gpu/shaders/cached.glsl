// This compute shader convolves along one axis. A work group makes RUN outputs on each of LINES lines. It
// takes the kernel RUN taps at a time, so that a cache of fixed size serves any width: each invocation
// fetches two texels and reads RUN of them. The table has the start and then the weights.

layout(local_size_x = RUN, local_size_y = LINES) in;

layout(binding = 0) writeonly uniform image2DRect target;
uniform ivec2 along;
uniform int taps;
uniform ivec2 first_pixel;
uniform ivec2 last_pixel;

shared vec4 texels[LINES][2 * RUN];
shared float weights[RUN];

void main() {
  int lane = int(gl_LocalInvocationID.x);
  int line = int(gl_LocalInvocationID.y);
  ivec2 place = ivec2(gl_GlobalInvocationID.xy);
  ivec2 pixel = first_pixel + along * place.x + along.yx * place.y;
  ivec2 start = pixel + along * table_int(0);

  vec4 total = vec4(0.0);
  for (int first = 0; first < taps; first += RUN) {
    int count = min(RUN, taps - first);
    for (int ahead = 0; ahead <= RUN; ahead += RUN) {
      ivec2 position = into_period(source_extent, start + along * (first + ahead));
      texels[line][lane + ahead] = fetch(source, source_extent, position);
    }
    if (line == 0 && lane < count) weights[lane] = table_float(1 + first + lane);
    memoryBarrierShared();
    barrier();

    vec4 sum = vec4(0.0);
    for (int tap = 0; tap < count; ++tap) sum += weights[tap] * texels[line][lane + tap];
    total += sum;
    barrier();
  }
  if (all(lessThan(pixel, last_pixel))) imageStore(target, pixel, total);
}
