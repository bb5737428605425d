#include <cmath>
#include <filesystem>

#include "cli/commands/blur_options.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "cli/commands/side_plane.h"
#include "cli/io/formats.h"
#include "cli/system/place.h"
#include "core/effects/depth_of_field.h"

namespace pyrblur::cli {
namespace {

bool names_a_file(const std::string& text) {
  const bool exists = file_id(text).has_value() && !is_folder(text);
  return exists || text == "-" || text.find_first_of("/{") != std::string::npos ||
         !io::format_extension(std::filesystem::path(text).extension().string()).empty();
}

class DofCommand final : public Command {
 public:
  About about() const override {
    return {.name = "dof",
            .summary = "Add depth of field from a depth channel or file",
            .usage = "INPUT... -o OUTPUT -s SIGMA --focus Z [--depth-map FILE|CHANNEL] [OPTION...]",
            .examples = {"pyrblur dof scene.exr -o lens.exr -s 8 --depth-map Z --focus 4.5"}};
  }

  void declare(Options& options) override {
    options.group("Lens");
    blur_.declare_size(options, "the blur at infinity");
    options.text("--depth-map", "FILE|CHANNEL", "Each pixel's distance (the channel Z)", depth_)
        .path()
        .common();
    options.real("--focus", "Z", "The distance that is sharp, in the depth map's units", focus_, 0, 1e30)
        .common();
    settings_.declare(options);
  }

  ExitCode run() override {
    if (!focus_) throw UsageError("no focus given; add the distance that is sharp, such as --focus 4.5");
    from_file_ = names_a_file(depth_);
    batch::Recipe recipe{.side_inputs = {{"--depth-map", from_file_ ? depth_ : ""}},
                         .process = [this, focus = *focus_](batch::Job& job) { process(job, focus); }};
    blur_.apply_to(recipe);
    return batch::run(settings_, recipe);
  }

 private:
  // From the part itself, or else from the first that has the channel, preferring one of the same view.
  Image read_depth_channel(io::Reader& reader, int index, double focus) const {
    const std::vector<io::Part>& parts = reader.parts();
    int holder = index;
    for (int other = 0; other < static_cast<int>(parts.size()); ++other) {
      const bool is_better = !parts[holder].has_channel(depth_) || (parts[holder].view != parts[index].view &&
                                                                    parts[other].view == parts[index].view);
      if (parts[other].has_channel(depth_) && is_better) holder = other;
    }
    Image depth = reader.read_channel(holder, depth_, whole_canvas(parts[index]));
    // Renderers leave 0 where a ray hit nothing.
    for (int y = 0; focus > 0 && y < depth.height(); ++y)
      std::replace(depth.row(y), depth.row(y) + depth.width(), 0.0F, INFINITY);
    return depth;
  }

  void process(batch::Job& job, double focus) const {
    render_parts(job, DataParts::copy, [&](int index, const batch::Output& output) {
      const io::Part& part = job.input().parts()[index];
      const BlurSpec spec = blur_.spec(output.size, part);
      Rendering rendering = whole_part(job, index);
      rendering.layout.data = blurred_window(part, spec);
      const Shape shape = shape_of(part, rendering.canvas);
      rendering.bytes = depth_of_field_bytes(job.backend(), spec.sigma, shape) +
                        (from_file_ ? SidePlane::bytes(job, part) : shape.pixels() * sizeof(float));
      rendering.draw = [&, index, sigma = spec.sigma](ConstView picture, RowSink& sink) {
        const Image depth = from_file_ ? SidePlane{.preferred_channel = "Z"}.read(job, part)
                                       : read_depth_channel(job.input(), index, focus);
        depth_of_field(job.backend(), sigma, focus, picture, depth, sink);
      };
      return rendering;
    });
  }

  std::string depth_ = "Z";
  bool from_file_ = false;
  std::optional<double> focus_;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> dof_command() { return std::make_unique<DofCommand>(); }

}  // namespace pyrblur::cli
