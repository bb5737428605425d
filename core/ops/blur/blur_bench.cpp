// Times blurs of 3840x2160 pixels in memory, beside a two-thread copy of the RGBA float image.
#include <fmt/format.h>

#include <cmath>
#include <cstring>

#include "core/benchmarking.h"
#include "core/image/buffer_rows.h"
#include "core/ops/blur/volume.h"
#include "core/parallel.h"
#include "core/testing.h"

int main(int argc, char** argv) {
  using namespace pyrblur;
  constexpr Shape kShape{3840, 2160, 4};

  // Waves of many lengths, as in a photograph.
  const Image input = testing::paint(kShape, [](int x, int y, int channel) {
    return 0.5 + 0.3 * std::sin(x * 0.004 + channel) * std::cos(y * 0.007) + 0.15 * std::sin(x * y * 1e-4);
  });
  Image output = Image::filled(kShape, 0);
  ViewSource floats_in(input);
  ViewSink floats_out(output.view());

  const Encoding srgb{SampleType::u8, 3, std::vector<Curve>(3, Curve::srgb())};
  std::vector<std::uint8_t> bytes(kShape.pixels() * 3);
  std::vector<std::uint8_t> blurred_bytes(bytes.size());
  for (std::size_t at = 0; at < bytes.size(); ++at)
    bytes[at] = static_cast<std::uint8_t>(255 * input.row(0)[at / 3 * 4 + at % 3]);
  BufferSource bytes_in(bytes.data(), kShape.width, kShape.height, kShape.width * 3, srgb);
  BufferSink bytes_out(blurred_bytes.data(), kShape.width * 3, srgb);

  const Image volume = testing::noise({256, 256 * 128, 1}, 1);

  Comparison against("copy", [&] {
    parallel_for(2, [&](int half) {
      const int y = half * kShape.height / 2;
      std::memcpy(output.row(y), input.row(y), kShape.float_bytes() / 2);
    });
  });
  for (const double sigma : {0.5, 1.0, 2.0, 3.4, 3.5, 5.0, 8.0, 16.0, 32.0, 64.0, 256.0, 1000.0}) {
    against.add(fmt::format("rgba_float/sigma:{}", sigma),
                [&, sigma] { blur(cpu_backend(), BlurSpec::gaussian(sigma), floats_in, floats_out); });
  }
  against.add("rgb_srgb8/sigma:32",
              [&] { blur(cpu_backend(), BlurSpec::gaussian(32), bytes_in, bytes_out); });
  for (const auto& [name, method] : {std::pair("pyramid", Method::pyramid),
                                     {"direct", Method::direct},
                                     {"iir", Method::iir},
                                     {"diffusion", Method::diffusion},
                                     {"poisson", Method::poisson},
                                     {"resize", Method::resize}}) {
    const BlurSpec spec{.sigma = {16, 16}, .method = method};
    against.add(fmt::format("choice/-m {}", name),
                [&, spec] { blur(cpu_backend(), spec, floats_in, floats_out); });
    if (method != Method::pyramid && method != Method::direct && method != Method::diffusion) continue;
    against.add(fmt::format("volume/-m {}", name), [&, spec] {
      blur_volume(cpu_backend(), {{8, 8}, {}, spec.method}, 8, Edge::mirror, volume, std::vector<int>(128));
    });
  }
  const auto add_filter = [&](const std::string& name, const PaperFilter& filter) {
    against.add("choice/" + name, [&, filter] {
      blur(cpu_backend(), {.sigma = {16, 16}, .filter = filter}, floats_in, floats_out);
    });
  };
  for (const AnalysisFilter& analysis : analysis_filters())
    add_filter("-f " + analysis.name, {analysis, synthesis_filters()[0]});
  for (const SynthesisFilter& synthesis : synthesis_filters().subspan(1)) {
    add_filter("-f quasi --synthesis " + synthesis.name, {find_analysis_filter("quasi"), synthesis});
  }
  against.run(argc, argv, 15);
}
