#include "pyrblur/chain.h"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

#include "core/testing.h"

namespace pyrblur {
namespace {

using testing::peak_error;

Pixels pixels_of(const Image& image) {
  return {image.row(0),
          {.width = image.width(),
           .height = image.height(),
           .channels = image.shape().channels,
           .row_bytes = image.view().stride * 4}};
}

Image result_of(const Chain& chain, const Image& input, Settings::Backend backend = Settings::Backend::cpu) {
  const Format format = chain.result_format(pixels_of(input).format);
  Image output({format.width, format.height, format.channels});
  EXPECT_EQ(chain.run(pixels_of(input), output.row(0), pixels_of(output).format, backend).backend, backend);
  return output;
}

TEST(LibraryChain, EqualsItsSteps) {
  const Image image = testing::noise({90, 60, 3}, 1);
  const Selection corner{.rectangles = {{0, 0, 30, 20}}};
  const Image steps = result_of(
      Chain().resize(45, 0), result_of(Chain().tonemap(), result_of(Chain().blur(4).only_in(corner), image)));
  const Chain chain = Chain().blur(4).only_in(corner).tonemap().resize(45, 0);
  EXPECT_EQ(steps.shape(), (Shape{45, 30, 3}));
  EXPECT_LT(peak_error(result_of(chain, image), steps), 1e-5);
#ifdef PYRBLUR_EGL
  EXPECT_LT(peak_error(result_of(chain, image, Settings::Backend::gpu), steps), 1e-3);
#endif
}

TEST(LibraryChain, TakesALensALookAndACubeMap) {
  const Image image = testing::noise({8, 48, 1}, 1);
  const Image near = Image::filled(image.shape(), 1);
  EXPECT_LT(peak_error(result_of(Chain().depth_of_field(1, 4, pixels_of(near), 3), image),
                       testing::true_gaussian(image, {3, 3})),
            1e-3);
  EXPECT_LT(peak_error(result_of(Chain().depth_of_field(1, 4, pixels_of(near), 3, 0), image),
                       result_of(Chain().lens(6), image)),
            1e-5);
  EXPECT_LT(
      peak_error(result_of(Chain().tonemap({.compression = 0, .middle_grey = 0.18}, 0, 1), image), image),
      1e-3);
  const Image first_face = testing::paint(image.shape(), [](int, int y, int) { return y < 8; });
  EXPECT_LT(*result_of(Chain().blur_cube_map(1), first_face).pixel(4, 8), 1e-4);
}

TEST(LibraryChain, BlursSixteenBitsInPlace) {
  const Image image = testing::noise({40, 30, 1}, 1);
  std::vector<std::uint16_t> samples(image.shape().pixels());
  for (int at = 0; at < std::ssize(samples); ++at)
    samples[at] = std::lround(*image.pixel(at % 40, at / 40) * 65535);
  const Format format{40, 30, 1, Format::Type::uint16};
  Chain().blur(2).run({samples.data(), format}, samples.data(), format);
  const Image result =
      testing::paint(image.shape(), [&](int x, int y, int) { return samples[40 * y + x] / 65535.0; });
  EXPECT_LT(peak_error(result, testing::true_gaussian(image, {2, 2})), 5e-5);
}

TEST(LibraryChain, KeepsTheCurveOffPremultipliedAlpha) {
  using Pixel = std::array<std::uint8_t, 2>;
  const std::array<Pixel, 2> input{{{255, 255}, {0, 0}}};  // alpha comes first
  for (const auto& [kind, grey] : {std::pair{Format::Alpha::straight, 255},
                                   {Format::Alpha::premultiplied, 188},
                                   {Format::Alpha::premultiplied_encoded, 128}}) {
    const Format format{2, 1, 2, Format::Type::uint8, true, 0, kind};
    std::array<Pixel, 2> output{};
    Chain().blur(100).run({input.data(), format}, output.data(), format);
    EXPECT_NEAR(output[0][0], 127.5, 0.5);
    EXPECT_NEAR(output[0][1], grey, 1);
  }
}

TEST(LibraryChain, RefusesWithoutNamingAFlag) {
  const Image image = testing::noise({9, 9, 3}, 1);
  Image output(image.shape());
  const auto message = [&](const std::function<Chain()>& make) -> std::string {
    try {
      make().run(pixels_of(image), output.row(0), pixels_of(image).format, Settings::Backend::cpu);
    } catch (const std::exception& error) {
      return error.what();
    }
    return "--nothing was thrown";
  };
  for (const std::string& text :
       {message([] { return Chain().blur(-1); }), message([] { return Chain().sharpen(NAN); }),
        message([] { return Chain().resize(4, 0); }),
        message([] { return Chain().shadow(2, 0, 0, {0, 0, 0, 1}); }),
        message([] { return Chain().blur(2).only_in({.rectangles = {{20, 0, 5, 5}}}); })})
    EXPECT_EQ(text.find("--"), std::string::npos) << text;
  EXPECT_THROW(Chain().resize(4, 0).only_in({.rectangles = {{0, 0, 1, 1}}}), std::invalid_argument);
}

TEST(Chain, TurnsAPointIntoItsKernel) {
  const float kernel[] = {1, 2, 5};
  const float point[] = {0, 0, 8, 0, 0};
  std::vector<float> result(5);
  const Format row{5, 1, 1};
  Chain().convolve({kernel, {3, 1, 1}}).run({point, row}, result.data(), row);
  EXPECT_EQ(result, (std::vector<float>{0, 1, 2, 5, 0}));
  Chain().motion(2).run({point, row}, result.data(), row);
  EXPECT_NEAR(result[1], 2, 1e-5);
  EXPECT_THROW(Chain().lens(3, 2), std::invalid_argument);
}

}  // namespace
}  // namespace pyrblur
