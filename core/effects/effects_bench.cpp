// Times each effect on 3840x2160 RGBA float pixels and two threads. `vs_blur` compares it with one blur of
// sigma 32. Both write to memory that exists already.
#include <cmath>

#include "core/benchmarking.h"
#include "core/effects/depth_of_field.h"
#include "core/effects/fill.h"
#include "core/effects/glow.h"
#include "core/effects/split.h"
#include "core/effects/tonemap.h"
#include "core/effects/variable_blur.h"
#include "core/testing.h"

int main(int argc, char** argv) {
  using namespace pyrblur;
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
  ViewSink sink(output.view());
  Backend& cpu = cpu_backend();
  const std::vector<Layer> layers{{{0, 1, 2}, 3}};
  const PerAxis<double> sigma{32, 32};

  Comparison against("blur", [&] {
    ViewSource source(image);
    blur(cpu, {sigma}, source, sink);
  });
  for (const bool edge_aware : {false, true}) {
    against.add(edge_aware ? "split --edge-aware" : "split", [&, edge_aware] {
      write_detail(image, layers, base_layer(cpu, {{sigma}, edge_aware}, log_luminance(image, layers[0])),
                   sink);
    });
  }
  against.add("glow", [&] { glow(cpu, {sigma}, image, layers, sink); });
  against.add("fill", [&] { fill_transparent(cpu, holed, 3, sink); });
  against.add("blur --map", [&] { variable_blur(cpu, sigma, {}, image, map, sink); });
  against.add("tonemap", [&] { tonemap(cpu, {}, image, layers[0], sink); });
  against.add("tonemap base-detail",
              [&] { tonemap(cpu, {ToneOperator::base_detail}, image, layers[0], sink); });
  against.add("tonemap reinhard", [&] { tonemap(cpu, {ToneOperator::reinhard}, image, layers[0], sink); });
  against.add("dof", [&] { depth_of_field(cpu, sigma, 4, image, depth, sink); });
  against.run(argc, argv, 7);
}
