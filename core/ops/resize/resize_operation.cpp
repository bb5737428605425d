// The picture is resampled with B-splines, which neither alias nor ring but are soft. That softness is then
// taken out on the smaller of the two pictures: after shrinking, or before enlarging.

#include <algorithm>
#include <utility>

#include "core/engine/plan/resampling.h"
#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_nodes.h"
#include "core/ops/common/edge_parameter.h"
#include "core/ops/resize/anti_diffusion.h"
#include "core/ops/resize/geometry.h"

namespace pyrblur::ops {
namespace {

// A blur of variance v is undone at low frequencies by a rate of v / 2. This much more keeps the response
// within 2% of flat up to a quarter of a cycle a pixel.
constexpr double kExtraRate = 1.0 / 24;

// The displayed y axis always comes first, so that a turned picture gives the same result.
NodePtr sharpened(const NodePtr& source, PerAxis<float> rate) {
  if (rate == PerAxis<float>()) return source;
  return graph::filter(source,
                       anti_diffusion_work(source->shape(), rate, is_transposed(source->picture.orientation),
                                           source->picture.layers));
}

NodePtr resampled(const NodePtr& input, const Geometry& geometry, const Job& job) {
  Picture output = geometry.result_of(input->picture);
  const Placement& at = geometry.placement;
  const Window from = input->picture.canvas();
  const Window to = output.canvas();
  const Window data = std::exchange(output.data, to);
  job.require_allowed_size(to);
  job.require_memory(kMostTableBytesPerPixel * (1UL * to.width + to.height));
  const ResamplingPlan x =
      plan_resampling({from.width, to.width, at.offset.x + at.scale.x * to.x - from.x, at.scale.x});
  const ResamplingPlan y =
      plan_resampling({from.height, to.height, at.offset.y + at.scale.y * to.y - from.y, at.scale.y});
  const auto rate = [](const ResamplingPlan& axis, bool is_wanted) {
    return static_cast<float>(is_wanted ? axis.variance / 2 + kExtraRate : 0);
  };

  NodePtr node = sharpened(graph::over_canvas(input), {rate(x, at.scale.x < 1), rate(y, at.scale.y < 1)});
  node = std::make_shared<graph::FilterNode>(node, output, to,
                                             Work::of_plan(job.backend, join_axes(x.filters, y.filters)));
  node = sharpened(node, {rate(x, at.scale.x > 1), rate(y, at.scale.y > 1)});
  node->picture.data = data;
  return node;
}

// Lays `front` over `back`, within the window of `back`. A layer without alpha hides what is behind its data
// window.
NodePtr laid_over(const NodePtr& front, const NodePtr& back) {
  Picture picture = back->picture;
  picture.placement = front->picture.placement;
  const PerAxis<Range> inside{columns_in(back->window, front->picture.data),
                              rows_in(back->window, front->picture.data)};
  return graph::pointwise(
      back, graph::reframed(front, back->window), picture,
      [inside, alphas = picture.alpha_of_each_channel()](const graph::PixelRun& run) {
        const int channels = static_cast<int>(alphas.size());
        for (int x = 0; x < run.count(); ++x) {
          const float opaque = within(inside.x, run.columns.first + x) && within(inside.y, run.y) ? 1 : 0;
          const std::ptrdiff_t at = 1L * x * channels;
          for (int c = 0; c < channels; ++c) {
            const float cover = alphas[c] >= 0 ? std::clamp(run.second[at + alphas[c]], 0.0F, 1.0F) : opaque;
            run.result[at + c] = run.second[at + c] + (1 - cover) * run.first[at + c];
          }
        }
      });
}

class ResizeOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "resize",
            .rank = 40,
            .summary = "Resize images in linear light",
            .usage = "INPUT... -o OUTPUT --to SIZE [OPTION...]",
            .examples = {"pyrblur resize photo.jpg -o small.jpg --to 1600x",
                         "pyrblur resize photos/ -o tiles/ --to 256x256 --fit cover"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Resize");
    parameters
        .custom("--to", "SIZE", "WxH, Wx, xH or a percentage",
                [this](const std::string& text) { to_ = parse_dimensions(text); })
        .typed(Parameter::Type::dimensions)
        .common();
    parameters
        .choice("--fit", "FIT",
                "For WxH: keep the shape within it, crop to it, stretch, or pad with a blurred copy ({})",
                fit_,
                {{"inside", Fit::inside}, {"cover", Fit::cover}, {"exact", Fit::exact}, {"pad", Fit::pad}})
        .common();
    parameters.length("--pad-blur", "S", "The sigma of the padding, in the result's pixels (4%)", pad_blur_)
        .common();
  }

  Traits traits() const override { return {.masking = Traits::Masking::none}; }

  void check(const Environment& /*environment*/) override {
    if (!to_) throw UsageError("no size given; add one such as --to 1600x");
    if (fit_ == Fit::pad && !to_->is_box())
      throw UsageError("--fit pad needs a box to fill, such as --to 1920x1080");
    if (pad_blur_ && fit_ != Fit::pad) throw UsageError("--pad-blur needs --fit pad");
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const Picture& picture = input->picture;
    const Geometry geometry = resize_geometry(picture, to_.value(), fit_);
    if (geometry.display == picture.display && geometry.placement == Placement()) return {input};
    if (picture.sphere == Sphere::cube) EdgeParameter().warn_if_sphere(picture, context.job);
    const NodePtr result = resampled(input, geometry, context.job);
    if (fit_ != Fit::pad || geometry.crop == geometry.display) return {result};

    constexpr Length kDefaultPadBlur{4, true};
    const NodePtr cover = resampled(
        input, resize_geometry(picture, to_.value(), Fit::cover).moved_to(geometry.display), context.job);
    const double sigma = std::min(pad_blur_.value_or(kDefaultPadBlur).on(cover->picture), kMaxSigma);
    return {laid_over(result, blurred(graph::over_canvas(cover), BlurSpec::gaussian(sigma), context.job))};
  }

  std::optional<Picture> carry_data_part(const Picture& part, int /*result*/) const override {
    return resize_geometry(part, to_.value(), fit_).result_of(part);
  }

 private:
  std::optional<Dimensions> to_;
  Fit fit_ = Fit::inside;
  std::optional<Length> pad_blur_;
};

}  // namespace

std::unique_ptr<Operation> make_resize() { return std::make_unique<ResizeOperation>(); }

}  // namespace pyrblur::ops
