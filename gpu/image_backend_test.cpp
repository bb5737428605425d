#include "gpu/image_backend.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <thread>

#include "core/ops/testing.h"
#include "core/testing.h"
#include "gpu/testing.h"

namespace pyrblur::gpu {
namespace {

using testing::noise;
using testing::peak_error;

// Like a decoder: it cannot go back.
class OnceSource final : public RowSource {
 public:
  explicit OnceSource(ConstView image) : image_(image) {}
  Shape shape() const override { return image_.shape; }
  bool streams() const override { return true; }
  void hold(Range rows) override {
    EXPECT_FALSE(finished_ && rows.first == 0) << "the source was started again";
    finished_ = rows.last == image_.shape.height;
    held_ = rows;
    if (on_hold) on_hold();
  }
  const float* read(int y, Range columns, float*) const override {
    EXPECT_TRUE(y >= held_.first && y < held_.last);
    return image_.pixel(columns.first, y);
  }

  std::function<void()> on_hold;

 private:
  ConstView image_;
  Range held_;
  bool finished_ = false;
};

// Adds up what it is given, so a pixel that comes twice or never is wrong.
class SummingSink final : public RowSink {
 public:
  explicit SummingSink(Shape shape) : image(Image::filled(shape, 0)) {}
  bool streams() const override { return true; }
  void end() override {
    if (on_end) on_end();
  }
  void write(int y, Range columns, float* pixels) override {
    float* sum = image.pixel(columns.first, y);
    std::transform(pixels, pixels + columns.size() * image.channels(), sum, sum, std::plus{});
  }

  Image image;
  std::function<void()> on_end;
};

class Fallback : public ::testing::Test {
 protected:
  void fail() {
    device.before_run = [](const Pipeline&) { throw DeviceError("the GPU fell off the bus"); };
  }
  double error_of(const BlurSpec& wanted) const {
    return peak_error(sink.image, blur(cpu_backend(), wanted, image));
  }

  AlteredDevice device;
  // Enough work for `auto` to take the device.
  const std::unique_ptr<ImageBackend> backend = device.backend({.images = 1'000'000});
  const BlurSpec spec{.sigma = {20, 20}, .method = Method::direct};
  const Image image = noise({300, 200, 3}, 1);
  OnceSource source{image};
  SummingSink sink{image.shape()};
};

TEST_F(Fallback, IsNotTakenByADeviceThatWorks) {
  EXPECT_FALSE(backend->on_gpu());
  blur(*backend, spec, source, sink);
  EXPECT_TRUE(backend->on_gpu());
  EXPECT_EQ(backend->reason_for_cpu(), "");
  EXPECT_LT(error_of(spec), 2e-6);
}

TEST_F(Fallback, AsksForAStreamAgainAndFinishesOnTheCpu) {
  fail();
  EXPECT_THROW(blur(*backend, spec, source, sink), StartAgain);
  OnceSource again(image);
  blur(*backend, spec, again, sink);
  EXPECT_EQ(error_of(spec), 0);
  EXPECT_FALSE(backend->on_gpu());
  EXPECT_EQ(backend->reason_for_cpu(), "the GPU fell off the bus");
  EXPECT_EQ(device.runs, 1) << "the rest of this image should stay on the CPU";
}

TEST_F(Fallback, ReadsAnImageInMemoryAgainByItself) {
  fail();
  EXPECT_EQ(peak_error(blur(*backend, spec, image), blur(cpu_backend(), spec, image)), 0);
  EXPECT_EQ(device.runs, 1);
}

TEST_F(Fallback, TheRunnerStartsAChainAgain) {
  // Growing keeps the plans apart, so the second streams from the first.
  const ops::BufferChain twice = testing::chain_of({"blur -s=20 -m=direct", "blur -s=20 -m=direct --grow"});
  const auto result_on = [&](Backend& worker) { return testing::applied(twice, image, -1, worker); };
  device.before_run = [&](const Pipeline&) {
    if (device.runs == 2) throw DeviceError("the GPU fell off the bus");
  };
  EXPECT_EQ(peak_error(result_on(*backend), result_on(cpu_backend())), 0);
  EXPECT_EQ(device.runs, 2);
}

TEST_F(Fallback, CoversTheDisc) {
  device.before_run = [](const Pipeline& pipeline) {
    if (std::holds_alternative<DiscDraw>(pipeline.draws[0].work)) throw DeviceError("no disc");
  };
  const BlurSpec poisson{.sigma = {4, 4}, .method = Method::poisson};
  const Image large = noise({900, 800, 3}, 1);
  EXPECT_EQ(peak_error(blur(*backend, poisson, large), blur(cpu_backend(), poisson, large)), 0);
  EXPECT_EQ(backend->reason_for_cpu(), "no disc");
}

TEST_F(Fallback, FollowsARealGlErrorAndLeavesTheDeviceUsable) {
  const Image wide = noise({device.info().max_texture_size + 1, 8, 1}, 2);
  device.claimed.max_side = wide.width();
  const BlurSpec along{.sigma = {40, 0}, .method = Method::direct};
  EXPECT_EQ(peak_error(blur(*backend, along, wide), blur(cpu_backend(), along, wide)), 0);
  EXPECT_EQ(backend->reason_for_cpu(), "GL error 0x501 while allocating a texture");

  blur(*device.backend(), spec, source, sink);
  EXPECT_LT(error_of(spec), 2e-6);
}

TEST_F(Fallback, IsRefusedWhenGlWasInsistedOn) {
  fail();
  EXPECT_THROW(blur(*device.backend(), spec, source, sink), Error);
  EXPECT_EQ(testing::sum(sink.image), 0);
}

struct TruncatedFile : Error {
  TruncatedFile() : Error("truncated") {}
};

TEST_F(Fallback, LetsTheSourcesErrorsThrough) {
  source.on_hold = [] { throw TruncatedFile(); };
  EXPECT_THROW(blur(*backend, spec, source, sink), TruncatedFile);
  EXPECT_EQ(backend->reason_for_cpu(), "");
}

TEST_F(Fallback, LetsTheSinksErrorsThrough) {
  sink.on_end = [] { throw TruncatedFile(); };
  EXPECT_THROW(blur(*backend, spec, source, sink), TruncatedFile);
  EXPECT_EQ(backend->reason_for_cpu(), "");
}

TEST_F(Fallback, TakesAnImageTooLargeToHold) {
  const Plan plan = plan_blur(spec, 20000, 20000);
  EXPECT_EQ(backend->working_bytes(plan, 3), cpu_backend().working_bytes(plan, 3));
  EXPECT_GT(device.backend()->working_bytes(plan, 3), 2 * plan.output_shape(3).float_bytes());
}

TEST_F(Fallback, TakesAnImageThatWouldNeedTiles) {
  device.claimed.max_side = 256;
  blur(*backend, spec, source, sink);
  EXPECT_EQ(device.runs, 0);
  EXPECT_EQ(error_of(spec), 0);
}

TEST_F(Fallback, KeepsWithinTheRunsMemoryLimit) {
  blur(*device.backend({.images = 1'000'000, .memory_limit = 2 * image.shape().float_bytes()}), spec, source,
       sink);
  EXPECT_EQ(device.runs, 0);
  EXPECT_EQ(error_of(spec), 0);
}

TEST_F(Fallback, OtherThreadsCanDrawWhileRowsAreDecodedAndEncoded) {
  const Image other = noise({20, 10, 3}, 2);
  // This would never return if the context were locked.
  source.on_hold =
      sink.on_end = [&] { std::thread([&] { device.apply(plan_blur(spec, 20, 10), other); }).join(); };
  blur(*backend, spec, source, sink);
  EXPECT_GE(device.runs, 3);
  EXPECT_LT(error_of(spec), 2e-6);
}

TEST(Backends, ServeManyThreadsFromOneContext) {
  Backends backends(BackendChoice::gpu, {});
  const auto work = [&](int seed) {
    for (int round = 0; round < 8; ++round) {
      const Image image = noise({30 + seed, 20 + round, 1 + seed}, seed);
      const BlurSpec spec = BlurSpec::gaussian(1 + 2 * round);
      const auto backend = backends.for_image();
      EXPECT_LT(peak_error(blur(*backend, spec, image), blur(cpu_backend(), spec, image)), 2e-6);
      EXPECT_TRUE(backend->on_gpu());
    }
  };
  std::vector<std::jthread> threads(4);
  for (int seed = 0; seed < 4; ++seed) threads[seed] = std::jthread(work, seed);
}

}  // namespace
}  // namespace pyrblur::gpu
