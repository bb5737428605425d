#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <tuple>

#include "cli/commands/blur_options.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "cli/commands/side_plane.h"
#include "cli/system/place.h"
#include "core/effects/depth_of_field.h"
#include "core/io/formats.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

bool names_a_file(const std::string& text) {
  const bool exists = file_id(text).has_value() && !is_folder(text);
  return exists || text == "-" || text.find_first_of("/{") != std::string::npos ||
         !io::format_extension(std::filesystem::path(text).extension().string()).empty();
}

std::vector<std::string> channel_names(const io::Reader& reader) {
  std::vector<std::string> names;
  for (const io::Part& part : reader.parts()) {
    for (const std::string& name : part.stored_channels) {
      if (std::find(names.begin(), names.end(), name) == names.end()) names.push_back(name);
    }
  }
  return names;
}

// Z, unless the renderer has only something like ViewLayer.Depth.Z.
std::string usual_depth_channel(const io::Reader& reader) {
  const std::vector<std::string> names = channel_names(reader);
  for (const std::string& name : names) {
    if (name == "Z") return name;
  }
  for (const std::string& name : names) {
    for (const char* ending : {"depth.Z", "Depth.Z", "depth", "Depth"}) {
      if (name.ends_with(ending)) return name;
    }
  }
  return "Z";
}

// Over the canvas of part `index`: from that part, or else from the first that has the channel, preferring
// one of the same view. Empty if none has it.
Image read_depth_channel(io::Reader& reader, int index, const std::string& name, double focus) {
  const std::vector<io::Part>& parts = reader.parts();
  const auto merit = [&](const io::Part& part) {
    return std::tuple(part.has_channel(name), &part == &parts[index], part.view == parts[index].view);
  };
  const auto holder = std::max_element(
      parts.begin(), parts.end(), [&](const io::Part& a, const io::Part& b) { return merit(a) < merit(b); });
  if (!holder->has_channel(name)) return {};
  Image depth =
      reader.read_channel(static_cast<int>(holder - parts.begin()), name, whole_canvas(parts[index]));
  // Renderers leave 0 where a ray hit nothing.
  for (int y = 0; focus > 0 && y < depth.height(); ++y)
    std::replace(depth.row(y), depth.row(y) + depth.width(), 0.0F, INFINITY);
  return depth;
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
    options
        .text("--depth-map", "FILE|CHANNEL", "Each pixel's distance (the channel Z, or one like Depth.Z)",
              depth_)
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
  Image read_depth(batch::Job& job, int part, double focus) const {
    if (from_file_) {
      const auto own_channel = [focus](io::Reader& reader, int index) {
        return read_depth_channel(reader, index, usual_depth_channel(reader), focus);
      };
      return SidePlane{.read_preferred = own_channel}.read(job, part);
    }
    const std::string name = depth_.empty() ? usual_depth_channel(job.input()) : depth_;
    Image depth = read_depth_channel(job.input(), part, name, focus);
    if (!depth.empty()) return depth;
    throw Error(fmt::format("there is no channel '{}'; give --depth-map a file, or one of {}", name,
                            join(channel_names(job.input()), ", ")));
  }

  void process(batch::Job& job, double focus) const {
    render_parts(job, [&](int index, const batch::Output& output) {
      const io::Part& part = job.input().parts()[index];
      const BlurSpec spec = blur_.spec(output.size, part);
      Rendering rendering = whole_part(job, index);
      rendering.layout.data = blurred_window(part, spec);
      const Shape shape = shape_of(part, rendering.canvas);
      rendering.bytes = depth_of_field_bytes(job.backend(), spec.sigma, shape) +
                        (from_file_ ? SidePlane::bytes(job, index) : shape.pixels() * sizeof(float));
      rendering.draw = [&, index, sigma = spec.sigma](ConstView picture, RowSink& sink) {
        depth_of_field(job.backend(), sigma, focus, picture, read_depth(job, index, focus), sink);
      };
      return rendering;
    });
  }

  std::string depth_;
  bool from_file_ = false;
  std::optional<double> focus_;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> dof_command() { return std::make_unique<DofCommand>(); }

}  // namespace pyrblur::cli
