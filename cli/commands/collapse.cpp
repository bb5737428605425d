#include <fmt/core.h>

#include <cmath>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/level_files.h"
#include "cli/commands/render.h"
#include "core/effects/fill.h"
#include "core/effects/levels.h"
#include "core/image/adaptors.h"
#include "core/image/orientation.h"
#include "core/text.h"

namespace pyrblur::cli {
namespace {

// Adds the file's name, which the report gives only for the first input.
template <class Work>
auto about_input(batch::Job& job, int input, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    throw Error(input == 0 ? error.what() : fmt::format("{}: {}", job.input_name(input), error.what()));
  }
}

Shape displayed_shape(const io::Part& part) {
  Shape shape = shape_of(part, whole_canvas(part));
  if (is_transposed(part.orientation)) std::swap(shape.width, shape.height);
  return shape;
}

// The inputs from finest to coarsest. A shell lists p10 before p2.
std::vector<int> finest_first(batch::Job& job) {
  std::vector<int> order(job.input_count());
  for (int input = 0; input < job.input_count(); ++input) order[input] = input;
  const auto pixels = [&](int input) { return displayed_shape(first_picture(job.input(input))).pixels(); };
  std::stable_sort(order.begin(), order.end(), [&](int a, int b) { return pixels(a) > pixels(b); });
  if (order[0] != 0)
    throw Error(fmt::format("the first input must be level 0, but {} is larger", job.input_name(order[0])));
  return order;
}

void check_label(const io::Part& part, int level, int count) {
  const std::optional<LevelLabel> label = LevelLabel::of(part);
  if (!label) return;
  if (!label->laplacian) throw Error("it is a Gaussian level; make the levels with pyramid --laplacian");
  if (label->level != level)
    throw Error(fmt::format("it is level {} where level {} is needed", label->level, level));
  if (label->count != count)
    throw Error(fmt::format("it is one of {} levels, and {} {} given; collapse needs them all", label->count,
                            count, count == 1 ? "was" : "were"));
}

void check_fit(const io::Reader& level, const io::Reader& finer) {
  constexpr const char* kWayOut = "give collapse the same --channels as pyramid";
  const std::vector<io::Part>& parts = level.parts();
  for (const io::Part& part : parts) {
    if (part.channels.size() != part.stored_channels.size()) {
      throw Error(
          fmt::format("it holds {}, and not all are chosen; {}", join(part.stored_channels, ", "), kWayOut));
    }
  }
  const std::vector<int> pictures = picture_parts(finer);
  if (parts.size() != pictures.size())
    throw Error(fmt::format("it has {}, and the level before has {}", count_of(parts.size(), "picture"),
                            pictures.size()));
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const io::Part& before = finer.parts()[pictures[index]];
    if (parts[index].channels != before.channels)
      throw Error(fmt::format("its channels are not those of the level before; {}", kWayOut));
    const Shape shape = displayed_shape(parts[index]);
    const Shape needed = next_level(displayed_shape(before));
    if (shape != needed) {
      throw Error(fmt::format("it has {}x{} pixels, but the next level must have {}x{}", shape.width,
                              shape.height, needed.width, needed.height));
    }
  }
}

// Where alpha was 0, the levels add up to rounding noise, and straight colour would be noise divided by
// noise.
FunctionSink clearing_alpha(const io::Part& part, RowSink& sink) {
  constexpr float kNoise = 1e-6F;
  const auto clear = [&part, &sink](int y, Range columns, float* pixels) {
    for (const Layer& layer : part.layers) {
      for (std::ptrdiff_t x = 0; layer.alpha >= 0 && x < columns.size(); ++x) {
        float& alpha = pixels[x * std::ssize(part.channels) + layer.alpha];
        if (std::abs(alpha) < kNoise) alpha = 0;
      }
    }
    sink.write(y, columns, pixels);
  };
  return FunctionSink(clear, &sink);
}

void collapse_part(batch::Job& job, const std::vector<int>& order, int index, ConstView finest,
                   RowSink& sink) {
  const int orientation = job.input().parts()[index].orientation;
  // Only level 0 has the parts that hold data.
  const std::vector<int> pictures = picture_parts(job.input());
  const auto picture = std::find(pictures.begin(), pictures.end(), index) - pictures.begin();
  std::vector<Image> coarser;
  for (const int input : std::span(order).subspan(1)) {
    io::Reader& reader = job.input(input);
    const io::Part& part = reader.parts()[picture];
    Image level =
        about_input(job, input, [&] { return reader.read(static_cast<int>(picture), whole_canvas(part)); });
    fill_nonfinite(job.backend(), level.view());
    coarser.push_back(reorient(std::move(level), part.orientation, 1));
  }
  if (orientation == 1) return collapse(job.backend(), finest, std::move(coarser), sink);

  Image upright = reorient(Image::copy_of(finest), orientation, 1);
  ViewSink in_place(upright.view());
  collapse(job.backend(), upright, std::move(coarser), in_place);
  write_all(reorient(std::move(upright), 1, orientation), sink);
}

void collapse_files(batch::Job& job) {
  const std::vector<int> order = finest_first(job);
  for (int level = 0; level < job.input_count(); ++level) {
    const io::Reader& reader = job.input(order[level]);
    about_input(job, order[level], [&] {
      check_label(first_picture(reader), level, job.input_count());
      if (level > 0) check_fit(reader, job.input(order[level - 1]));
    });
  }

  render_parts(job, [&](int index, const batch::Output&) {
    const io::Part& part = job.input().parts()[index];
    Rendering rendering = whole_part(job, index);
    const Shape shape = shape_of(part, rendering.canvas);
    rendering.bytes =
        levels_bytes(job.backend(), shape) + (part.orientation == 1 ? 0 : 2 * shape.float_bytes());
    rendering.draw = [&, index](ConstView finest, RowSink& sink) {
      FunctionSink cleaned = clearing_alpha(job.input().parts()[index], sink);
      collapse_part(job, order, index, finest, cleaned);
    };
    return rendering;
  });
}

class CollapseCommand final : public Command {
 public:
  About about() const override {
    return {.name = "collapse",
            .summary = "Rebuild an image from its Laplacian levels",
            .usage = "LEVEL0 LEVEL1... -o OUTPUT [OPTION...]",
            .examples = {"pyrblur collapse p*.exr -o scene.exr"}};
  }

  void declare(Options& options) override { settings_.declare(options); }

  ExitCode run() override {
    return batch::run(settings_, {.merges_inputs = true, .process = collapse_files});
  }

 private:
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> collapse_command() { return std::make_unique<CollapseCommand>(); }

}  // namespace pyrblur::cli
