// Puts a soft shadow of the main layer's alpha under that layer. What lies outside the picture is
// transparent.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_nodes.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/colour_value.h"
#include "core/ops/common/luminance.h"

namespace pyrblur::ops {
namespace {

constexpr int kMostOffset = 1 << 20;
constexpr float kDefaultOpacity = 0.6F;

PerAxis<int> parse_offset(const std::string& text) {
  const std::vector<std::string_view> words = split(text, ',');
  if (words.size() != 2) throw UsageError(fmt::format("'{}' is not X,Y in whole pixels, such as 8,12", text));
  const auto pixels = [](std::string_view word) {
    return static_cast<int>(
        parse_integer(replace_all(lower_case(word), "px", ""), -kMostOffset, kMostOffset));
  };
  return {pixels(words[0]), pixels(words[1])};
}

// The sigma and the offset are along the picture's stored axes.
struct ShadowSettings {
  PerAxis<double> sigma;
  PerAxis<int> offset;
  std::array<float, 3> colour;
  float opacity;
};

BlurSpec shadow_blur(const ShadowSettings& settings) { return {settings.sigma, {Edge::zero, Edge::zero}}; }

// A shadow that has left the picture need not be moved further.
PerAxis<int> needed_offset(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> radius = blur_radius(shadow_blur(settings));
  const PerAxis<int> gone{shape.width + radius.x, shape.height + radius.y};
  return {std::clamp(settings.offset.x, -gone.x, gone.x), std::clamp(settings.offset.y, -gone.y, gone.y)};
}

// Returns the size of the image, with room for what the offset brings in from outside it.
Shape padded(const ShadowSettings& settings, Shape shape) {
  const PerAxis<int> offset = needed_offset(settings, shape);
  return {shape.width + std::abs(offset.x), shape.height + std::abs(offset.y), 1};
}

void add_shadow(Backend& backend, const ShadowSettings& settings, ConstView image, const Layer& layer,
                RowSink& sink) {
  const Shape& shape = image.shape;
  const PerAxis<int> offset = needed_offset(settings, shape);
  const PerAxis<int> image_at{std::max(offset.x, 0), std::max(offset.y, 0)};
  ComputedSource alpha(padded(settings, shape), [&](int y, Range columns, float* out) {
    const int row = source_index(y - image_at.y, shape.height, Edge::zero);
    for (int x = columns.first; x < columns.last; ++x) {
      const int column = source_index(x - image_at.x, shape.width, Edge::zero);
      *out++ = row < 0 || column < 0 ? 0 : std::clamp(image.pixel(column, row)[layer.alpha], 0.0F, 1.0F);
    }
  });
  Image soft(alpha.shape());
  ViewSink soft_sink(soft.view());
  blur(backend, shadow_blur(settings), alpha, soft_sink);

  std::vector<float> colour(settings.colour.begin(), settings.colour.end());
  if (layer.colour.size() != colour.size()) {
    float grey = 0;
    luminance_row(colour.data(), 1, 3, {{0, 1, 2}}, &grey);
    colour.assign(layer.colour.size(), grey);
  }
  write_computed(
      shape,
      [&](int y, Range, float* pixel) {
        std::copy_n(image.row(y), shape.row_samples(), pixel);
        const float* cover = soft.pixel(image_at.x - offset.x, y + image_at.y - offset.y);
        for (int x = 0; x < shape.width; ++x, pixel += shape.channels) {
          const float seen = std::max(1 - pixel[layer.alpha], 0.0F) * settings.opacity * cover[x];
          for (std::size_t c = 0; c < colour.size(); ++c) pixel[layer.colour[c]] += seen * colour[c];
          pixel[layer.alpha] += seen;
        }
      },
      sink);
}

Window grown_canvas(const Window& canvas, const ShadowSettings& settings) {
  const PerAxis<int> margin{static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.x)),
                            static_cast<int>(std::ceil(kGrowSigmas * settings.sigma.y))};
  return bounding_window(canvas,
                         {canvas.x + settings.offset.x - margin.x, canvas.y + settings.offset.y - margin.y,
                          canvas.width + 2 * margin.x, canvas.height + 2 * margin.y});
}

// Returns the main layer as RGBA. A layer without alpha is opaque within the picture's data window.
NodePtr as_rgba(const NodePtr& source) {
  Picture picture = source->picture;
  picture.set_only_layer(3, true);
  const PerAxis<Range> opaque{columns_in(source->window, picture.data),
                              rows_in(source->window, picture.data)};
  return graph::pointwise(source, picture,
                          [opaque, layer = source->picture.layers.front(),
                           channels = source->picture.channel_count()](const graph::PixelRun& run) {
                            for (int at = 0; at < run.count(); ++at) {
                              const float* const pixel = run.first + 1L * at * channels;
                              float* const result = run.result + 4L * at;
                              for (std::size_t c = 0; c < 3; ++c)
                                result[c] = pixel[layer.colour[std::min(c, layer.colour.size() - 1)]];
                              result[3] = layer.alpha >= 0
                                              ? pixel[layer.alpha]
                                              : static_cast<float>(within(opaque.x, run.columns.first + at) &&
                                                                   within(opaque.y, run.y));
                            }
                          });
}

std::size_t shadow_bytes(Backend& backend, const ShadowSettings& settings, Shape shape) {
  const Shape plane = padded(settings, shape);
  return plane.float_bytes() + blur_bytes(backend, shadow_blur(settings), plane);
}

class ShadowOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "shadow",
            .rank = 120,
            .summary = "Put a soft shadow under an image's alpha",
            .usage = "INPUT... -o OUTPUT -s SIGMA [OPTION...]",
            .examples = {"pyrblur shadow logo.png -o card.png -s 6 --offset 4,8 --grow"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Shadow");
    blur_.declare_size(parameters, "the shadow");
    parameters
        .custom("--offset", "X,Y", "Pixels to the right and down (0,0)",
                [this](const std::string& text) { offset_ = parse_offset(text); })
        .typed(Parameter::Type::offset)
        .common();
    parameters
        .custom("--color", "C", "A name, '#rrggbb' or R,G,B from 0 to 1, with optional alpha (black)",
                [this](const std::string& text) { colour_ = parse_colour(text); })
        .typed(Parameter::Type::colour)
        .common();
    parameters.real("--opacity", "A", "From 0 to 1 (0.6, or the colour's alpha)", opacity_, 0, 1).common();
    parameters.flag("--grow", "Enlarge the canvas to hold the shadow", grows_).common();
  }

  Traits traits() const override {
    return {.masking = grows_ ? Traits::Masking::none : Traits::Masking::mixes};
  }

  void check(const Environment& /*environment*/) override {
    if (opacity_ && colour_.alpha) throw UsageError("give --opacity or a --color with alpha, not both");
    blur_.check();
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Picture& picture = input->picture;
    const Layer& layer = picture.layers.front();
    const ShadowSettings settings{
        blur_.on(picture, context).sigma, to_stored_offset(offset_, picture.orientation),
        picture.own_colour(colour_.linear),
        opacity_ ? static_cast<float>(*opacity_) : colour_.alpha.value_or(kDefaultOpacity)};
    if (layer.alpha < 0 && !grows_)
      throw Error("it has no alpha, so it would hide its shadow",
                  picture.has_unchosen_alpha() ? Remedy::choose_colour_and_alpha : Remedy::grow_canvas);
    NodePtr source =
        graph::reframed(input, grows_ ? grown_canvas(picture.canvas(), settings) : picture.canvas());

    const auto& [red, green, blue] = colour_.linear;
    if (layer.alpha < 0 || (layer.colour.size() != 3 && (red != green || green != blue))) {
      if (picture.channels.size() + picture.data_channels.size() >
          layer.colour.size() + (layer.alpha >= 0 ? 1 : 0))
        context.job.host.warn({"the shadow makes a new RGBA picture, so the other channels are left out"});
      source = as_rgba(source);
    }
    Backend& backend = context.job.backend;
    const NodePtr result = graph::draw(
        source, shadow_bytes(backend, settings, source->shape()),
        [settings, &backend, main = source->picture.layers.front()](ConstView image, RowSink& sink) {
          add_shadow(backend, settings, image, main, sink);
        });
    if (grows_) result->picture.display = result->window;
    return {result};
  }

 private:
  BlurParameters blur_;
  PerAxis<int> offset_;
  Colour colour_;
  std::optional<double> opacity_;
  bool grows_ = false;
};

}  // namespace

std::unique_ptr<Operation> make_shadow() { return std::make_unique<ShadowOperation>(); }

}  // namespace pyrblur::ops
