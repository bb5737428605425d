// Times each effect on 3840x2160 RGBA float pixels and two threads. `vs_blur` compares it with one blur of
// sigma 32. Both write to memory that exists already.
#include <cmath>

#include "core/benchmarking.h"
#include "core/ops/testing.h"
#include "core/testing.h"

int main(int argc, char** argv) {
  using namespace pyrblur;
  using namespace pyrblur::ops;
  using testing::paint;
  constexpr Shape kShape{3840, 2160, 4};
  constexpr Shape kPlane{kShape.width, kShape.height, 1};
  const auto in_disc = [](int x, int y) { return std::hypot(x % 960 - 480, y % 1080 - 540) < 300; };

  // Twelve stops of waves, with discs in front of a receding ground.
  const Image image = paint(kShape, [&](int x, int y, int channel) {
    const double stops = 4 * std::sin(x * 0.002 + 0.3 * channel) * std::cos(y * 0.003) +
                         std::sin(x * y * 1e-4) + (in_disc(x, y) ? -4 : -2);
    return channel == 3 ? 1 : std::exp2(stops);
  });
  const Image holed = paint(
      kShape, [&](int x, int y, int channel) { return in_disc(x, y) ? 0 : image.pixel(x, y)[channel]; });
  const Image map = paint(kPlane, [](int x, int, int) { return x / 3839.0; });
  const Image depth = paint(kPlane, [&](int x, int y, int) {
    return in_disc(x, y) ? 2 + std::floor(x / 960.0) : 4000.0 / (y + 40);
  });
  Image output = Image::filled(kShape, 0);
  const auto timed = [&](const Image& input, std::string_view step, ConstView side = {},
                         std::optional<int> result = {}) {
    return [&, chain = testing::chain_of({step}, side, result)] {
      chain.run(Buffer::of(input, 3), Buffer::of(output, 3), cpu_backend());
    };
  };

  Comparison against("blur", timed(image, "blur -s=32"));
  against.add("split", timed(image, "split -s=32", {}, 1));
  against.add("split --edge-aware", timed(image, "split -s=32 --edge-aware", {}, 1));
  against.add("sharpen", timed(image, "sharpen -s=32"));
  against.add("glow", timed(image, "glow -s=32"));
  against.add("fill", timed(holed, "fill"));
  against.add("blur --map", timed(image, "blur -s=32 --map=@", map));
  against.add("tonemap", timed(image, "tonemap"));
  against.add("tonemap base-detail", timed(image, "tonemap --operator=base-detail"));
  against.add("tonemap reinhard", timed(image, "tonemap --operator=reinhard"));
  against.add("dof", timed(image, "dof -s=32 --focus=4 --depth-map=@", depth));
  against.add("dof --aperture disc",
              timed(image, "dof -s=32 --focus=4 --depth-map=@ --aperture=disc", depth));
  against.run(argc, argv, 7);
}
