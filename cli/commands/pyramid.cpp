#include <fmt/core.h>

#include <filesystem>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/level_files.h"
#include "cli/commands/render.h"
#include "core/effects/levels.h"
#include "core/image/orientation.h"
#include "core/io/formats.h"

namespace pyrblur::cli {
namespace {

// The levels of one part. They are made from the picture as displayed, so that they still fit together after
// a format without orientation has turned them upright.
class Levels {
 public:
  Levels(Backend& backend, ConstView picture, int orientation, int count)
      : backend_(backend),
        orientation_(orientation),
        upright_(orientation == 1 ? Image() : reorient(Image::copy_of(picture), orientation, 1)),
        finest_(orientation == 1 ? picture : upright_) {
    ViewSource source(finest_);
    coarser_ = reduced_levels(backend, source, count);
  }

  void write(int level, bool laplacian, RowSink& sink) const {
    if (orientation_ == 1) return write_upright(level, laplacian, sink);
    Image image(gaussian(level).shape);
    ViewSink image_sink(image.view());
    write_upright(level, laplacian, image_sink);
    write_all(reorient(std::move(image), 1, orientation_), sink);
  }

 private:
  ConstView gaussian(int level) const { return level == 0 ? finest_ : coarser_[level - 1]; }

  void write_upright(int level, bool laplacian, RowSink& sink) const {
    if (!laplacian || level == static_cast<int>(coarser_.size())) return write_all(gaussian(level), sink);
    add_expanded(backend_, gaussian(level), -1, gaussian(level + 1), sink);
  }

  Backend& backend_;
  int orientation_;
  Image upright_;
  ConstView finest_;
  std::vector<Image> coarser_;
};

class PyramidCommand final : public Command {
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
    settings_.declare(options);
  }

  ExitCode run() override {
    if (laplacian_) require_signed_floats();
    return batch::run(settings_,
                      {.level_count = [this](const io::Reader& reader) { return count_for(reader); },
                       .default_format = laplacian_ ? "exr" : "",
                       .lossless = laplacian_,
                       .process = [this](batch::Job& job) { process(job); }});
  }

 private:
  static constexpr int kMostLevels = 64;

  void require_signed_floats() const {
    const io::WriteOptions& write = settings_.write;
    const std::string extension = io::format_extension(
        write.format.empty() ? std::filesystem::path(settings_.output).extension().string() : write.format);
    const bool is_integer = write.depth == SampleType::u8 || write.depth == SampleType::u16;
    if (is_integer ||
        !(extension.empty() || extension == "exr" || extension == "tif" || extension == "pfm")) {
      throw UsageError(
          "Laplacian levels have negative values; write them as half or float, in EXR, TIFF or PFM");
    }
  }

  int count_for(const io::Reader& reader) const {
    const Window canvas = whole_canvas(first_picture(reader));
    return std::min(level_count({canvas.width, canvas.height, 1}), count_);
  }

  void process(batch::Job& job) const {
    const int count = count_for(job.input());
    std::optional<Levels> levels;
    int levels_part = -1;
    const auto plan = [&](int index, const batch::Output& output) {
      const io::Part& part = job.input().parts()[index];
      Rendering rendering = whole_part(job, index);
      Shape shape = shape_of(part, rendering.canvas);
      rendering.bytes =
          levels_bytes(job.backend(), shape) + (part.orientation == 1 ? 0 : 3 * shape.float_bytes());

      io::PartLayout& layout = rendering.layout;
      for (int level = 0; level < output.level; ++level) shape = next_level(shape);
      // Level 0 keeps the windows and the data channels, for collapse to hand on.
      if (output.level > 0) {
        layout.display = layout.data = layout.canvas = {0, 0, shape.width, shape.height};
        layout.channels = part.channels;
      }
      if (laplacian_) layout.depth = SampleType::f32;
      layout.notes = LevelLabel{laplacian_, output.level, count}.to_notes();
      rendering.draw = [&, index, level = output.level](ConstView picture, RowSink& sink) {
        if (std::exchange(levels_part, index) != index)
          levels.emplace(job.backend(), picture, part.orientation, count);
        levels->write(level, laplacian_, sink);
      };
      return rendering;
    };
    render_parts(job, plan, [&](const batch::Output& output) {
      return output.level == 0 && can_tell_data_parts(job, output);
    });
  }

  bool laplacian_ = false;
  int count_ = kMostLevels;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> pyramid_command() { return std::make_unique<PyramidCommand>(); }

}  // namespace pyrblur::cli
