#include "core/effects/shadow.h"

#include <fmt/core.h>

#include <cmath>

#include "cli/args/colour.h"
#include "cli/commands/blur_options.h"
#include "cli/commands/canvas.h"
#include "cli/commands/command.h"
#include "cli/commands/render.h"
#include "core/image/adaptors.h"
#include "core/image/orientation.h"

namespace pyrblur::cli {
namespace {

constexpr int kMaxOffset = 1 << 20;
// Beyond this a shadow is below half a step of 8-bit alpha.
constexpr double kGrowSigmas = 3;

PerAxis<int> parse_offset(const std::string& text) {
  const std::vector<std::string_view> words = split(text, ',');
  if (words.size() != 2) throw UsageError(fmt::format("'{}' is not X,Y in whole pixels, such as 8,12", text));
  const auto pixels = [](std::string_view word) {
    return static_cast<int>(parse_integer(replace_all(lower_case(word), "px", ""), -kMaxOffset, kMaxOffset));
  };
  return {pixels(words[0]), pixels(words[1])};
}

Window grown_canvas(const Window& canvas, const ShadowSettings& settings) {
  const PerAxis<int> margin{static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.x)),
                            static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.y))};
  return bounding_window(canvas,
                         {canvas.x + settings.offset.x - margin.x, canvas.y + settings.offset.y - margin.y,
                          canvas.width + 2 * margin.x, canvas.height + 2 * margin.y});
}

// The main layer as RGBA. Without alpha of its own, it is opaque within `data`.
Image to_rgba(ConstView picture, const Layer& layer, const Window& data) {
  return compute_image({picture.shape.width, picture.shape.height, 4}, [&](int y, Range, float* out) {
    for (int x = 0; x < picture.shape.width; ++x, out += 4) {
      const float* pixel = picture.pixel(x, y);
      const bool inside = x >= data.x && x < data.x + data.width && y >= data.y && y < data.y + data.height;
      for (std::size_t c = 0; c < 3; ++c) out[c] = pixel[layer.colour[std::min(c, layer.colour.size() - 1)]];
      out[3] = layer.alpha >= 0 ? pixel[layer.alpha] : static_cast<float>(inside);
    }
  });
}

class ShadowCommand final : public Command {
 public:
  About about() const override {
    return {.name = "shadow",
            .summary = "Put a soft shadow under an image's alpha",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur shadow logo.png -o card.png -s 6 --offset 4,8 --grow"}};
  }

  void declare(Options& options) override {
    options.group("Shadow");
    blur_.declare_size(options, "the shadow");
    options
        .custom("--offset", "X,Y", "Pixels to the right and down (0,0)",
                [this](const std::string& text) { offset_ = parse_offset(text); })
        .common();
    options
        .custom("--color", "C", "A name, '#rrggbb' or R,G,B from 0 to 1, with optional alpha (black)",
                [this](const std::string& text) { colour_ = parse_colour(text); })
        .common();
    options.real("--opacity", "A", "From 0 to 1 (0.6, or the colour's alpha)", opacity_, 0, 1).common();
    options.flag("--grow", "Enlarge the canvas to hold the shadow", grow_).common();
    settings_.declare(options);
  }

  ExitCode run() override {
    if (opacity_ && colour_.alpha) throw UsageError("give --opacity or a --color with alpha, not both");
    batch::Recipe recipe{.process = [this](batch::Job& job) {
      render_parts(job, [&](int part, const batch::Output& output) { return plan(job, part, output); });
    }};
    blur_.apply_to(recipe);
    return batch::run(settings_, recipe);
  }

 private:
  Rendering plan(batch::Job& job, int index, const batch::Output& output) const {
    const io::Part& part = job.input().parts()[index];
    const Layer& layer = part.layers.front();
    const ShadowSettings settings{blur_.spec(output.size, part).sigma,
                                  to_stored_offset(offset_, part.orientation), colour_.linear,
                                  opacity_.value_or(colour_.alpha.value_or(ShadowSettings().opacity))};
    if (layer.alpha < 0 && !grow_)
      throw Error(why_no_alpha(part) + ", so it would hide its shadow; add --grow to make room around it");

    Rendering rendering = whole_part(job, index);
    if (grow_) {
      rendering.canvas = grown_canvas(rendering.canvas, settings);
      rendering.layout.display = rendering.layout.data = rendering.layout.canvas = rendering.canvas;
    }
    const Shape shape = shape_of(part, rendering.canvas);
    rendering.bytes = shadow_bytes(job.backend(), settings, shape);
    const bool is_grey = colour_.linear[0] == colour_.linear[1] && colour_.linear[1] == colour_.linear[2];
    if (layer.alpha >= 0 && (layer.colour.size() == 3 || is_grey)) {
      rendering.draw = [&, settings](ConstView picture, RowSink& sink) {
        shadow(job.backend(), settings, picture, layer, sink);
      };
      return rendering;
    }

    const Window data{part.data.x - rendering.canvas.x, part.data.y - rendering.canvas.y, part.data.width,
                      part.data.height};
    if (part.stored_channels.size() > layer.colour.size() + (layer.alpha >= 0 ? 1 : 0))
      job.warn("the shadow makes a new RGBA picture, so the other channels are left out");
    rendering.layout.channels = {"R", "G", "B", "A"};
    rendering.bytes += Shape{shape.width, shape.height, 4}.float_bytes();
    rendering.draw = [&, settings, data](ConstView picture, RowSink& sink) {
      shadow(job.backend(), settings, to_rgba(picture, layer, data), {{0, 1, 2}, 3}, sink);
    };
    return rendering;
  }

  PerAxis<int> offset_;
  Colour colour_;
  std::optional<float> opacity_;
  bool grow_ = false;
  BlurOptions blur_;
  batch::Settings settings_;
};

}  // namespace

std::unique_ptr<Command> shadow_command() { return std::make_unique<ShadowCommand>(); }

}  // namespace pyrblur::cli
