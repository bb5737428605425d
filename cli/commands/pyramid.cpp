#include <filesystem>
#include "cli/commands/step.h"
#include "core/ops/levels/pyramid_operation.h"

namespace pyrblur::cli {
namespace {

constexpr int kMostLevels = ops::Pyramid::kMostLevels;

void require_signed_floats(const batch::Settings& settings) {
  const io::Format* const format =
      settings.format != nullptr
          ? settings.format
          : io::find_format(std::filesystem::path(settings.output).extension().string());
  const bool is_integer = settings.write.depth == SampleType::u8 || settings.write.depth == SampleType::u16;
  if (is_integer || (format != nullptr && !is_among(format->extension(), "exr tif pfm")))
    throw UsageError(
        "Laplacian levels have negative values; write them as half or float, in EXR, TIFF or PFM");
}

class PyramidCommand final : public Step {
 public:
  About about() const override {
    return {.name = "pyramid",
            .summary = "Write the Gaussian or Laplacian levels of images",
            .usage = "INPUT... -o TEMPLATE [OPTION...]",
            .examples = {"pyrblur pyramid scene.exr -o 'p{level}.exr' --laplacian",
                         "pyrblur pyramid photo.jpg -o '{stem}_{level}.jpg' --count 4"}};
  }

  void declare(Options& options) override {
    options.group("Levels");
    options
        .flag("--laplacian", "Write the differences between levels, which collapse adds up again", laplacian_)
        .common();
    options
        .integer("--count", "N", "At most this many levels (all, down to one pixel)", count_, 1, kMostLevels)
        .common();
  }

  Traits traits() const override { return {.place = Traits::Place::last, .takes_mask = false}; }

  void check(batch::Recipe& recipe, const batch::Settings& settings) override {
    recipe.has_levels = true;
    if (!laplacian_) return;
    require_signed_floats(settings);
    recipe.default_format = io::find_format("exr");
    recipe.lossless = true;
  }

  int level_count(const Request& request) const override {
    return std::min(ops::Pyramid::levels_of(request.picture()), count_);
  }

  Maker operations(const Request& request) const override {
    return [pyramid = ops::Pyramid(level_count(request), laplacian_)](const batch::Output& output) {
      return pyramid.level(output.level);
    };
  }

 private:
  bool laplacian_ = false;
  int count_ = kMostLevels;
};

}  // namespace

std::unique_ptr<Command> pyramid_command() { return std::make_unique<PyramidCommand>(); }

}  // namespace pyrblur::cli
