#include <epoxy/gl.h>
#include <gtest/gtest.h>

#include <cstring>
#include <numeric>
#include <random>

#include "core/image/buffer_rows.h"
#include "core/testing.h"
#include "gpu/testing.h"

namespace pyrblur::gpu {
namespace {

class Stored : public ::testing::TestWithParam<Api> {
 protected:
  using Samples = std::vector<std::uint16_t>;

  // One byte or two of each number are used.
  static Samples run(Backend& backend, const Plan& plan, const Samples& input, const Encoding& from,
                     const Encoding& to) {
    const int width = plan.passes[0].x.input_length;
    const Shape shape = plan.output_shape(to.channels);
    Samples output(shape.pixels() * to.channels);
    BufferSource source(input.data(), width, plan.passes[0].y.input_length,
                        static_cast<int>(width * from.pixel_bytes()), from);
    BufferSink sink(output.data(), static_cast<int>(shape.width * to.pixel_bytes()), to);
    backend.run(plan, source, sink);
    if (to.type != SampleType::u8) return output;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(output.data());
    return {bytes, bytes + output.size()};
  }

  static Samples random_samples(std::size_t count, std::uint16_t mask) {
    Samples samples(count);
    std::mt19937 random(1);
    for (std::uint16_t& sample : samples) sample = random() & mask;
    return samples;
  }

  static Encoding srgb(SampleType type, int channels, int alpha = -1) {
    Encoding encoding{type, channels, std::vector<Curve>(channels, Curve::srgb()), alpha,
                      AlphaMode::straight};
    if (alpha >= 0) encoding.curves[alpha] = Curve();
    return encoding;
  }

  AlteredDevice device{GetParam()};
};

INSTANTIATE_TEST_SUITE_P(, Stored, ::testing::Values(Api::desktop, Api::embedded), [](const auto& test) {
  return test.param == Api::desktop ? "Desktop" : "Embedded";
});

TEST_P(Stored, EveryCodeComesBackAsItWent) {
  Samples codes(65536);
  std::iota(codes.begin(), codes.end(), 0);
  const Plan nothing{{{AxisFilter::identity(256), AxisFilter::identity(256)}}};
  for (const Encoding& encoding : {srgb(SampleType::u16, 1), Encoding{SampleType::u16, 1}})
    EXPECT_EQ(run(*device.backend(), nothing, codes, encoding, encoding), codes);

  // A sum loses the sign of zero, and NaN never reaches a backend.
  for (std::uint16_t& code : codes) code = (code & 0x7C00) == 0x7C00 || code == 0x8000 ? 0 : code;
  const Encoding half{SampleType::f16, 1};
  EXPECT_EQ(run(*device.backend(), nothing, codes, half, half), codes);
}

TEST_P(Stored, CrossAsTheyAreAndAgreeWithTheCpu) {
  constexpr SampleType kByte = SampleType::u8;
  const std::vector<std::pair<Encoding, Encoding>> routes{{srgb(kByte, 3), srgb(kByte, 3)},
                                                          {srgb(kByte, 4, 3), srgb(kByte, 4, 3)},
                                                          {srgb(kByte, 2, 0), srgb(SampleType::u16, 2, 0)},
                                                          {{kByte, 1}, srgb(kByte, 1)},
                                                          {srgb(SampleType::u16, 3), {SampleType::u16, 3}},
                                                          {{SampleType::f16, 3}, {SampleType::f16, 3}}};
  for (const auto& [from, to] : routes) {
    // The last is several strips, whose rows end within a texel.
    const Shape shape{from.type == SampleType::f16 ? 1501 : 37, from.type == SampleType::f16 ? 130 : 23,
                      from.channels};
    const Samples input =
        random_samples(shape.pixels() * from.channels, from.type == SampleType::f16 ? 0x77FF : 0xFFFF);
    const Plan plan = plan_blur(BlurSpec::gaussian(0.6), shape.width, shape.height);
    const Traffic before = device.traffic();
    const Samples result = run(*device.backend(), plan, input, from, to);
    EXPECT_EQ(device.traffic().bytes_up - before.bytes_up, shape.pixels() * from.pixel_bytes());
    EXPECT_EQ(device.traffic().bytes_down - before.bytes_down, shape.pixels() * to.pixel_bytes());

    const Samples expected = run(cpu_backend(), plan, input, from, to);
    std::size_t differing = 0;
    for (std::size_t at = 0; at < result.size(); ++at) {
      ASSERT_LE(std::abs(result[at] - expected[at]), 1) << at;
      differing += result[at] != expected[at] ? 1 : 0;
    }
    EXPECT_LT(differing, result.size() / 10) << "both should round to nearest";
  }
}

TEST_P(Stored, WhatMightClipOrHasAnotherCurveCrossesAsFloats) {
  const Encoding bytes = srgb(SampleType::u8, 1);
  const Encoding gamma{SampleType::u8, 1, {Curve::gamma(1.8)}};
  const Samples input = random_samples(100, 0xFFFF);
  const auto bytes_moved = [&](float weight, const Encoding& from, const Encoding& to) {
    const Plan plan{{{{10, 10, Edge::clamp, 1, 2, {0}, {weight, 1 - weight}}, AxisFilter::identity(10)}}};
    const Traffic before = device.traffic();
    run(*device.backend(), plan, input, from, to);
    return std::pair<int, int>(device.traffic().bytes_up - before.bytes_up,
                               device.traffic().bytes_down - before.bytes_down);
  };
  EXPECT_EQ(bytes_moved(0.3F, bytes, bytes), std::pair(100, 100));
  EXPECT_EQ(bytes_moved(-0.3F, bytes, bytes), std::pair(100, 400));
  EXPECT_EQ(bytes_moved(0.3F, bytes, gamma), std::pair(100, 400));
  EXPECT_EQ(bytes_moved(0.3F, gamma, bytes), std::pair(400, 400));
}

// No driver here can be made to reset, so its answer is replaced.
TEST(Reset, SpoilsOneImageAndTheNextGetsANewContext) {
  AlteredDevice device;
  const Image image = testing::noise({30, 20, 3}, 1);
  const Plan plan = plan_blur(BlurSpec::gaussian(2), 30, 20);
  device.apply(plan, image);
  const StagingBuffer from_before = device.map({1}, {4, 4});

  const auto real = std::pair(glGetGraphicsResetStatus, glGetGraphicsResetStatusARB);
  device.before_run = [](const Pipeline&) {
    glGetGraphicsResetStatus =
        glGetGraphicsResetStatusARB = []() -> GLenum { return GL_UNKNOWN_CONTEXT_RESET; };
  };
  EXPECT_THROW(device.apply(plan, image), Error);
  std::tie(glGetGraphicsResetStatus, glGetGraphicsResetStatusARB) = real;
  device.before_run = nullptr;

  EXPECT_LT(testing::peak_error(device.apply(plan, image), cpu_backend().apply(plan, image)), 2e-6);
  std::memset(from_before.row(3), 0, 4 * sizeof(float));
  const Pass nothing{AxisFilter::identity(4), AxisFilter::identity(4)};
  EXPECT_THROW(device.run(lower({&nothing, 1}, false, device.limits()), from_before, {1}, nullptr),
               DeviceError);
}

}  // namespace
}  // namespace pyrblur::gpu
