#include "core/image/convert.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numeric>

#include "core/testing.h"

namespace pyrblur {
namespace {

using testing::for_each_vector_target;

std::vector<Curve> all_curves() {
  std::vector<float> profile(1024);
  for (std::size_t at = 0; at < profile.size(); ++at)
    profile[at] = std::pow(static_cast<float>(at) / 1023, 1.8F);
  return {Curve(),           Curve::srgb(),     Curve::rec709(),        Curve::gamma(2.2),
          Curve::gamma(2.6), Curve::gamma(0.4), Curve::sampled(profile)};
}

template <class Stored>
std::vector<float> decode(const Encoding& encoding, const std::vector<Stored>& stored) {
  std::vector<float> linear(stored.size());
  PixelDecoder(encoding).decode(stored.data(), static_cast<int>(stored.size()) / encoding.channels,
                                linear.data());
  return linear;
}

template <class Stored>
std::vector<Stored> encode(const Encoding& encoding, std::vector<float> linear, Clipped* clipped = nullptr) {
  std::vector<Stored> stored(linear.size());
  const Range columns{0, static_cast<int>(linear.size()) / encoding.channels};
  const Clipped count = PixelEncoder(encoding).encode(linear.data(), 7, columns, stored.data());
  if (clipped != nullptr) *clipped = count;
  return stored;
}

template <class Stored>
void expect_exact_round_trip(SampleType type) {
  constexpr int kTop = std::numeric_limits<Stored>::max();
  // All curves in one pixel, so that the table's sections are tested too.
  const std::vector<Curve> curves = all_curves();
  const Encoding encoding{type, static_cast<int>(curves.size()), curves};
  std::vector<Stored> codes;
  for (int code = 0; code <= kTop; ++code)
    codes.insert(codes.end(), curves.size(), static_cast<Stored>(code));
  for_each_vector_target([&] {
    const std::vector<float> linear = decode(encoding, codes);
    for (std::size_t at = 0; at < codes.size(); at += 5) {
      ASSERT_EQ(linear[at],
                static_cast<float>(curves[at % curves.size()].to_linear(codes[at] / double{kTop})));
    }
    EXPECT_TRUE(encode<Stored>(encoding, linear) == codes);
  });
}

TEST(Convert, EveryByteSurvivesEveryCurve) { expect_exact_round_trip<std::uint8_t>(SampleType::u8); }
TEST(Convert, EveryWordSurvivesEveryCurve) { expect_exact_round_trip<std::uint16_t>(SampleType::u16); }

// sRGB bytes come from a polynomial, which may use a third of the 0.1 of a step that a result is allowed
// beyond rounding.
constexpr double kSrgbLimit = 0.535;

TEST(Convert, SrgbFormulasHoldEverywhere) {
  std::vector<std::uint8_t> codes(256 * 4);
  for (std::size_t at = 0; at < codes.size(); ++at) codes[at] = at / 4;
  std::vector<float> light(1 << 18);
  for (std::size_t at = 0; at < light.size(); ++at)
    light[at] = static_cast<float>(std::pow(1.0 * at / light.size(), 2));
  const Curve srgb = Curve::srgb();
  for (const Curve& last : {srgb, Curve()}) {
    const Encoding encoding{SampleType::u8, 4, {srgb, srgb, srgb, last}};
    for_each_vector_target([&] {
      const std::vector<float> linear = decode(encoding, codes);
      for (std::size_t at = 0; at < codes.size(); ++at) {
        const double exact = encoding.curves[at % 4].to_linear(codes[at] / 255.0);
        ASSERT_NEAR(linear[at], exact, std::min(3e-7, 5e-6 * exact)) << at;
      }
      EXPECT_EQ(linear[codes.size() - 2], 1);
      EXPECT_EQ(encode<std::uint8_t>(encoding, linear), codes);
      const auto bytes = encode<std::uint8_t>(encoding, light);
      double worst = 0;
      for (std::size_t at = 0; at < light.size(); ++at)
        worst = std::max(worst, std::abs(bytes[at] - 255 * encoding.curves[at % 4].to_stored(light[at])));
      EXPECT_LT(worst, kSrgbLimit);
    });
  }
}

TEST(Convert, LinearIntegersAreDividedExactly) {
  std::vector<std::uint16_t> words(65536);
  std::iota(words.begin(), words.end(), 0);
  const std::vector<std::uint8_t> bytes(words.begin(), words.begin() + 256);
  for_each_vector_target([&] {
    const std::vector<float> from_words = decode({SampleType::u16, 1}, words);
    const std::vector<float> from_bytes = decode({SampleType::u8, 1}, bytes);
    for (const int code : words) ASSERT_EQ(from_words[code], static_cast<float>(code / 65535.0));
    for (const int code : bytes) ASSERT_EQ(from_bytes[code], static_cast<float>(code / 255.0));
    EXPECT_TRUE(encode<std::uint16_t>({SampleType::u16, 1}, from_words) == words);
  });
}

TEST(Convert, IntegersRoundToNearest) {
  const Image noise = testing::noise({5003, 1, 1}, 1);
  std::vector<float> linear(noise.row(0), noise.row(0) + noise.width());
  for (float& value : linear) value *= value * value;
  for (const Curve& curve : all_curves()) {
    // 16-bit values are interpolated in a table, which rounds off the corners of a sampled curve.
    const double word_limit = curve == all_curves().back() ? 0.75 : 0.55;
    for_each_vector_target([&] {
      const auto bytes = encode<std::uint8_t>({SampleType::u8, 1, {curve}}, linear);
      const auto words = encode<std::uint16_t>({SampleType::u16, 1, {curve}}, linear);
      for (std::size_t at = 0; at < linear.size(); ++at) {
        ASSERT_NEAR(bytes[at], 255 * curve.to_stored(linear[at]),
                    curve == Curve::srgb() ? kSrgbLimit : 0.5005);
        ASSERT_NEAR(words[at], 65535 * curve.to_stored(linear[at]), word_limit);
      }
    });
  }
  EXPECT_EQ(encode<std::uint8_t>({SampleType::u8, 1, {Curve::srgb()}}, {0.5F})[0], 188);
}

TEST(Convert, IntegersClipAndSaySo) {
  for_each_vector_target([] {
    Clipped clipped;
    const auto bytes = encode<std::uint8_t>({SampleType::u8, 1, {Curve::srgb()}},
                                            {-1, 1.00001F, 7, INFINITY, -0.0F}, &clipped);
    EXPECT_EQ(bytes, (std::vector<std::uint8_t>{0, 255, 255, 255, 0}));
    EXPECT_EQ(clipped.high, 2);
    EXPECT_EQ(clipped.low, 1);
  });
}

TEST(Convert, EveryHalfIsExact) {
  std::vector<std::uint16_t> halves(65536);
  std::iota(halves.begin(), halves.end(), 0);
  for_each_vector_target([&] {
    const std::vector<float> floats = decode({SampleType::f16, 1}, halves);
    const auto back = encode<std::uint16_t>({SampleType::f16, 1}, floats);
    for (const int bits : halves) {
      const int exponent = bits >> 10 & 31;
      const int mantissa = bits & 1023;
      if (exponent == 31 && mantissa != 0) {
        ASSERT_TRUE(std::isnan(floats[bits]) && (back[bits] & 0x7FFF) > 0x7C00);
        continue;
      }
      const double magnitude =
          exponent == 31 ? INFINITY
                         : std::ldexp(exponent == 0 ? 2 * mantissa : 1024 + mantissa, exponent - 25);
      ASSERT_TRUE(floats[bits] == (bits >> 15 != 0 ? -magnitude : magnitude) && back[bits] == bits) << bits;
    }
  });
}

TEST(Convert, HalvesRoundToEvenAndStopAtTheLargest) {
  for_each_vector_target([] {
    Clipped clipped;
    const auto halves = encode<std::uint16_t>(
        {SampleType::f16, 1}, {1 + 0x1p-11F, 1 + 0x3p-11F, 1 + 0x1.1p-11F, 0x1.8p-25F, 1e6F, -65520},
        &clipped);
    EXPECT_EQ(halves, (std::vector<std::uint16_t>{0x3C00, 0x3C02, 0x3C01, 1, 0x7BFF, 0xFBFF}));
    EXPECT_EQ(clipped.high, 2);
  });
}

TEST(Convert, BothKindsOfStoredAlphaGiveLinearPremultiplied) {
  const Encoding straight{SampleType::u8, 2, {Curve::srgb(), Curve()}, 1, AlphaMode::straight};
  Encoding associated = straight;
  associated.alpha_mode = AlphaMode::premultiplied_encoded;
  using Bytes = std::vector<std::uint8_t>;
  for (const auto& [encoding, stored] :
       {std::pair(straight, Bytes{200, 51, 0, 0}), {associated, Bytes{40, 51, 0, 0}}}) {
    const std::vector<float> linear = decode(encoding, stored);
    EXPECT_NEAR(linear[0], 0.2 * Curve::srgb().to_linear(200 / 255.0), 1e-6);
    EXPECT_EQ(linear[1], 0.2F);
    EXPECT_EQ(encode<std::uint8_t>(encoding, linear), stored);
  }
}

TEST(Convert, DitherKeepsTheMeanAndLeavesExactCodesAlone) {
  const Encoding encoding{.type = SampleType::u8, .channels = 1, .dither = true};
  const auto between = encode<std::uint8_t>(encoding, std::vector<float>(1000, 100.3F / 255));
  EXPECT_NEAR(std::accumulate(between.begin(), between.end(), 0.0) / 1000, 100.3, 0.02);
  EXPECT_EQ(encode<std::uint8_t>(encoding, std::vector<float>(1000, 100.0F / 255)),
            std::vector<std::uint8_t>(1000, 100));
}

}  // namespace
}  // namespace pyrblur
