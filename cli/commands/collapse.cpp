#include <fmt/core.h>

#include "cli/batch/batch.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/level_files.h"
#include "cli/commands/render.h"
#include "core/effects/fill.h"
#include "core/effects/levels.h"
#include "core/orientation.h"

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
  const auto pixels = [&](int input) { return displayed_shape(job.input(input).parts().front()).pixels(); };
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
    throw Error(fmt::format("it is one of {} levels, and {} were given", label->count, count));
}

void check_fit(const std::vector<io::Part>& parts, const std::vector<io::Part>& finer) {
  if (parts.size() != finer.size())
    throw Error(fmt::format("it has {} parts, and the level before has {}", parts.size(), finer.size()));
  for (std::size_t part = 0; part < parts.size(); ++part) {
    if (parts[part].channels != finer[part].channels)
      throw Error("its channels are not those of the level before");
    const Shape shape = displayed_shape(parts[part]);
    const Shape needed = next_level(displayed_shape(finer[part]));
    if (shape != needed) {
      throw Error(fmt::format("it has {}x{} pixels, but the next level must have {}x{}", shape.width,
                              shape.height, needed.width, needed.height));
    }
  }
}

void collapse_part(batch::Job& job, const std::vector<int>& order, int index, ConstView finest,
                   RowSink& sink) {
  const int orientation = job.input().parts()[index].orientation;
  std::vector<Image> coarser;
  for (const int input : std::span(order).subspan(1)) {
    const io::Part& part = job.input(input).parts()[index];
    Image level = about_input(job, input, [&] { return job.input(input).read(index, whole_canvas(part)); });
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
    const std::vector<io::Part>& parts = job.input(order[level]).parts();
    about_input(job, order[level], [&] {
      check_label(parts.front(), level, job.input_count());
      if (level > 0) check_fit(parts, job.input(order[level - 1]).parts());
    });
  }

  render_parts(job, DataParts::copy, [&](int index, const batch::Output&) {
    const io::Part& part = job.input().parts()[index];
    Rendering rendering = whole_part(job, index);
    const Shape shape = shape_of(part, rendering.canvas);
    rendering.bytes =
        levels_bytes(job.backend(), shape) + (part.orientation == 1 ? 0 : 2 * shape.float_bytes());
    rendering.draw = [&, index](ConstView finest, RowSink& sink) {
      collapse_part(job, order, index, finest, sink);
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
