// Rebuilds a picture from its Laplacian levels. The job's input is level 0, and its merged inputs are the
// others.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/views.h"
#include "core/ops/common/side_plane.h"
#include "core/ops/fill/inpaint.h"
#include "core/ops/levels/level_label.h"
#include "core/ops/levels/levels.h"

namespace pyrblur::ops {
namespace {

Shape displayed_shape(const Picture& part) {
  Shape shape = part.shape(part.canvas());
  if (is_transposed(part.orientation)) std::swap(shape.width, shape.height);
  return shape;
}

const Picture& first_picture(const PictureInput& input) {
  return input.parts()[input.picture_parts().front()];
}
std::size_t pixels_of(const PictureInput& input) { return displayed_shape(first_picture(input)).pixels(); }

void check_label(const Picture& part, int level, int count) {
  const std::optional<LevelLabel> label = LevelLabel::of(part);
  if (!label) return;
  if (!label->laplacian) throw Error("it is a Gaussian level; collapse needs Laplacian ones");
  if (label->level != level)
    throw Error(fmt::format("it is level {} where level {} is needed", label->level, level));
  if (label->count != count)
    throw Error(fmt::format("it is one of {} levels, and {} {} given; collapse needs them all", label->count,
                            count, count == 1 ? "was" : "were"));
}

void check_fit(const PictureInput& level, const PictureInput& finer) {
  const std::vector<Picture>& parts = level.parts();
  for (const Picture& part : parts) {
    if (!part.data_channels.empty())
      throw Error(fmt::format("it holds {}, which are not chosen", join(part.data_channels, ", ")),
                  Remedy::choose_same_channels);
  }
  const std::vector<int> pictures = finer.picture_parts();
  if (parts.size() != pictures.size())
    throw Error(fmt::format("it has {}, and the level before has {}", count_of(parts.size(), "picture"),
                            pictures.size()));
  for (std::size_t index = 0; index < parts.size(); ++index) {
    const Picture& before = finer.parts()[pictures[index]];
    if (parts[index].channels != before.channels)
      throw Error("its channels are not those of the level before", Remedy::choose_same_channels);
    const Shape shape = displayed_shape(parts[index]);
    const Shape needed = next_level(displayed_shape(before));
    if (shape != needed) {
      throw Error(fmt::format("it has {}x{} pixels, but the next level must have {}x{}", shape.width,
                              shape.height, needed.width, needed.height));
    }
  }
}

void check_levels(const PictureInput& finest, std::span<const SideInput> coarser) {
  if (!coarser.empty() && pixels_of(*coarser[0].input) > pixels_of(finest))
    throw Error(fmt::format("the first input must be level 0, but {} is larger", coarser[0].name));
  const int count = static_cast<int>(coarser.size()) + 1;
  check_label(first_picture(finest), 0, count);
  for (int level = 1; level < count; ++level) {
    const auto& [input, name] = coarser[level - 1];
    try {
      check_label(first_picture(*input), level, count);
      check_fit(*input, level == 1 ? finest : *coarser[level - 2].input);
    } catch (const Error& error) {
      throw error.about(name);
    }
  }
}

// Where alpha was 0, the levels add up to rounding noise, and straight colour would be noise divided by
// noise.
FunctionSink clearing_alpha(const Picture& part, RowSink& sink) {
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

// Reads one picture of each of the coarser levels, and turns it upright.
std::vector<Image> read_levels(std::span<const SideInput> files, int index, const Job& job) {
  std::vector<Image> levels;
  for (const SideInput& file : files) {
    levels.push_back(reorient(read_side_input(file, index, job), file.input->parts()[index].orientation, 1));
    fill_nonfinite(levels.back().view());
  }
  return levels;
}

class CollapseOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "collapse",
            .rank = 100,
            .summary = "Rebuild an image from its Laplacian levels",
            .usage = "LEVEL0 LEVEL1... -o OUTPUT [OPTION...]",
            .examples = {"pyrblur collapse p*.exr -o scene.exr"}};
  }

  void declare(Parameters& /*parameters*/) override {}

  Traits traits() const override {
    return {.place = Traits::Place::first, .masking = Traits::Masking::none, .merges_inputs = true};
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Job& job = context.job;
    // A shell lists p10 before p2.
    std::vector<SideInput> coarser = job.merged;
    std::stable_sort(coarser.begin(), coarser.end(), [](const SideInput& a, const SideInput& b) {
      return pixels_of(*a.input) > pixels_of(*b.input);
    });
    // Only level 0 has the parts that hold data, so the other levels number their parts differently.
    const std::vector<int> pictures = job.input.picture_parts();
    const int index =
        static_cast<int>(std::find(pictures.begin(), pictures.end(), context.part) - pictures.begin());
    if (index == 0) check_levels(job.input, coarser);

    const NodePtr finest = graph::upright(graph::over_canvas(input));
    const Shape next = next_level(finest->shape());
    const std::size_t reading = coarser.empty()
                                    ? 0
                                    : coarser[0].input->working_bytes(index, band_rows(next)) +
                                          std::max(next.float_bytes(), fill_nonfinite_bytes(next));
    Picture picture = input->picture;
    picture.data = picture.canvas();
    const NodePtr sum = graph::draw(finest, levels_bytes(job.backend, finest->shape()) + reading,
                                    [=, &job](ConstView image, RowSink& sink) {
                                      FunctionSink cleaned = clearing_alpha(picture, sink);
                                      collapse(job.backend, image, read_levels(coarser, index, job), cleaned);
                                    });
    return {graph::as_stored(sum, picture, picture.data)};
  }
};

}  // namespace

std::unique_ptr<Operation> make_collapse() { return std::make_unique<CollapseOperation>(); }

}  // namespace pyrblur::ops
