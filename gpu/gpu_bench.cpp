// Prints Table 2 of Kraus 2009 for this machine's GL device, as Markdown. The one argument, if there is one,
// is a number from `pyrblur devices`.

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>

#include "core/ops/blur/blur.h"
#include "gpu/choice.h"
#include "gpu/staging.h"

namespace pyrblur::gpu {
namespace {

constexpr Shape kShape{1024, 1024, 4};
constexpr int kMostLevels = 7;
constexpr int kRepeats = 5;
constexpr std::array kFilters{"box2", "box4", "quasi"};

Image ripples() {
  Image image(kShape);
  for (int y = 0; y < kShape.height; ++y) {
    for (std::size_t i = 0; i < kShape.row_samples(); ++i) {
      image.row(y)[i] = static_cast<float>(1 + std::sin(1e-4 * static_cast<double>(i) * y));
    }
  }
  return image;
}

double median_milliseconds(std::vector<StageSeconds> runs, double StageSeconds::* stage) {
  std::sort(runs.begin(), runs.end(), [&](const auto& a, const auto& b) { return a.*stage < b.*stage; });
  return 1e3 * runs[runs.size() / 2].*stage;
}

std::vector<StageSeconds> time_blur(Device& device, const char* filter, double levels, ConstView image,
                                    View result) {
  const BlurSpec spec{.filter = PaperFilter{find_analysis_filter(filter), find_synthesis_filter("quadratic")},
                      .levels = PerAxis<double>{levels, levels}};
  const Pipeline pipeline =
      lower(plan_blur(spec, kShape.width, kShape.height).passes, false, device.limits());
  if (!pipeline.fits(device.limits())) throw Error("the image does not fit on this device without tiles");
  run_on_views(device, pipeline, image, result);  // compiles the shaders and allocates the textures
  std::vector<StageSeconds> runs(kRepeats);
  for (StageSeconds& run : runs) run_on_views(device, pipeline, image, result, &run);
  return runs;
}

void print_table(Device& device) {
  const DeviceInfo info = device.info();
  fmt::print("{}, {}{}. {}x{} RGBA in 32-bit floats; milliseconds, median of {} runs.\n\n", info.name,
             info.gl_version, info.software ? ", a software rasteriser" : "", kShape.width, kShape.height,
             kRepeats);
  fmt::print("| Levels | `box2` passes | `box4` passes | `quasi` passes | Upload | Read-back |\n");
  fmt::print("| ---: | ---: | ---: | ---: | ---: | ---: |\n");

  const Image image = ripples();
  Image result(kShape);
  for (int levels = 1; levels <= kMostLevels; ++levels) {
    std::vector<StageSeconds> all;
    fmt::print("| {} |", levels);
    for (const char* filter : kFilters) {
      const std::vector<StageSeconds> runs = time_blur(device, filter, levels, image, result.view());
      fmt::print(" {:.2f} |", median_milliseconds(runs, &StageSeconds::passes));
      all.insert(all.end(), runs.begin(), runs.end());
    }
    fmt::print(" {:.2f} | {:.2f} |\n", median_milliseconds(all, &StageSeconds::upload),
               median_milliseconds(all, &StageSeconds::read_back));
  }
}

std::optional<int> parse_device(int count, char** arguments) {
  if (count == 1) return {};
  const std::string word = arguments[1];
  if (count > 2 || word.empty() || word.size() > 3 ||
      word.find_first_not_of("0123456789") != std::string::npos) {
    throw UsageError("usage: gpu_bench [DEVICE]");
  }
  return std::stoi(word);
}

}  // namespace
}  // namespace pyrblur::gpu

int main(int count, char** arguments) {
  using namespace pyrblur::gpu;
  try {
    print_table(*choose(*system_driver(), BackendChoice::gpu, parse_device(count, arguments)).device);
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "gpu_bench: %s\n", error.what());
    return 1;
  }
}
