#include "gpu/tiler.h"

#include <gtest/gtest.h>

#include "core/testing.h"
#include "gpu/testing.h"

namespace pyrblur::gpu {
namespace {

using testing::noise;
using testing::peak_error;
using testing::run_reference;

TEST(Tiler, SendsAPlanThatFitsOnce) {
  AlteredDevice device;
  device.apply(plan_blur(BlurSpec::gaussian(30), 200, 100), noise({200, 100, 4}, 1));
  EXPECT_EQ(device.runs, 1);
}

TEST(Tiler, KeepsTheSmallLevelsOfALargeImageOnTheDevice) {
  AlteredDevice device;
  device.claimed.max_side = 64;
  std::size_t longest = 0;
  device.before_run = [&](const Pipeline& pipeline) { longest = std::max(longest, pipeline.draws.size()); };
  const BlurSpec spec{
      .filter = PaperFilter{find_analysis_filter("quasi"), find_synthesis_filter("quadratic")},
      .levels = PerAxis<double>{5, 5}};
  device.apply(plan_blur(spec, 96, 96), noise({96, 96, 1}, 1));
  EXPECT_EQ(longest, 8U);
}

TEST(Tiler, PassesTheRealTextureLimitOnEitherAxis) {
  AlteredDevice device;
  const int side = 2 * device.claimed.max_side + 7;
  for (const Shape shape : {Shape{side, 3, 1}, Shape{2, side, 1}}) {
    const Image image = noise(shape, 1);
    const Plan plan = plan_blur(BlurSpec::gaussian(25, {Edge::wrap, Edge::wrap}), shape.width, shape.height);
    EXPECT_LT(peak_error(device.apply(plan, image), cpu_backend().apply(plan, image)), 2e-6);
  }
}

TEST(Tiler, SplitsAKernelLongerThanAShaderMayLoop) {
  constexpr int kTaps = 70000;
  const AxisFilter filter{5, 5, Edge::wrap, 1, kTaps, {-kTaps / 2}, std::vector<float>(kTaps, 1.0F / kTaps)};
  const Plan plan{{{filter, AxisFilter::identity(1)}}};
  const Image image = noise({5, 1, 1}, 1);
  EXPECT_LT(peak_error(AlteredDevice().apply(plan, image), run_reference(plan, image)), 1e-5);
}

TEST(Tiler, ShrinksItsTilesWhenTheDeviceRunsOutOfMemory) {
  AlteredDevice device;
  int refusals = 0;
  device.before_run = [&](const Pipeline& pipeline) {
    if (pipeline.peak_bytes() <= 600'000) return;
    ++refusals;
    throw OutOfDeviceMemory("full");
  };
  const Image image = noise({400, 300, 2}, 1);
  const Plan plan = plan_blur(BlurSpec::gaussian(12), 400, 300);
  EXPECT_LT(peak_error(device.apply(plan, image), cpu_backend().apply(plan, image)), 2e-6);
  EXPECT_GT(refusals, 0);
  EXPECT_LT(refusals, 5) << "each refusal should halve the tiles that follow";
}

TEST(Tiler, GivesUpOnADeviceWithNoRoom) {
  const Image image = noise({400, 300, 1}, 1);
  const Plan plan = plan_blur(BlurSpec::gaussian(12), 400, 300);
  Image result(image.shape());

  AlteredDevice full;
  full.before_run = [](const Pipeline&) { throw OutOfDeviceMemory("full"); };
  EXPECT_THROW(Tiler(full).run(plan, image, result.view()), OutOfDeviceMemory);

  AlteredDevice tiny;
  tiny.claimed.memory = 1;
  EXPECT_THROW(Tiler(tiny).run(plan, image, result.view()), DeviceError);
}

}  // namespace
}  // namespace pyrblur::gpu
