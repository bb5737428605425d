// Splits a picture into two layers whose product it is. The base is 2 to the power of the smoothed log
// luminance. The detail is every colour channel divided by the base, with alpha unchanged.

#include <algorithm>
#include <cfloat>

#include "core/graph/filter.h"
#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/blur/blur_parameters.h"
#include "core/ops/tone/base_layer.h"
#include "core/parallel.h"

namespace pyrblur::ops {
namespace {

NodePtr base_layer(const NodePtr& source, const SplitSettings& settings, Backend& backend) {
  Picture picture = source->picture;
  picture.data = source->window;
  picture.set_only_layer(1, false);
  picture.depth = SampleType::f32;
  return graph::draw({source}, picture, source->window, split_bytes(backend, settings, source->shape()),
                     [settings, &backend, layer = source->picture.layers.front()](
                         std::span<const ConstView> images, RowSink& sink) {
                       Image base = base_stops(backend, settings, log_luminance(images[0], layer));
                       for_each_row(base.shape(),
                                    [&](int y) { exp2_row({base.row(y), base.shape().row_samples()}); });
                       write_all(base, sink);
                     });
}

NodePtr detail_layer(const NodePtr& source, const NodePtr& base) {
  Picture picture = source->picture;
  picture.data = source->window;
  picture.depth = SampleType::f32;
  picture.units = Picture::Units::none;
  return graph::pointwise(
      source, base, picture,
      [layers = picture.layers, channels = picture.channel_count()](const graph::PixelRun& run) {
        std::copy_n(run.first, 1L * run.count() * channels, run.result);
        for (const Layer& layer : layers) {
          for (const int channel : layer.colour) {
            for (std::ptrdiff_t x = 0; x < run.count(); ++x) {
              float& sample = run.result[x * channels + channel];
              sample = std::min(std::max(sample / run.second[x], -FLT_MAX), FLT_MAX);
            }
          }
        }
      });
}

class SplitOperation final : public Operation {
 public:
  About about() const override {
    return {.name = "split",
            .rank = 70,
            .summary = "Split images into base and detail layers, for tone mapping",
            .usage = "INPUT... -s SIGMA --base OUTPUT --detail OUTPUT [OPTION...]",
            .examples = {"pyrblur split scene.exr -s 2% --edge-aware --base base.exr --detail detail.exr",
                         "pyrblur split renders/ -s 8 -s 32 --base 'base/{stem}_{size}.exr'"}};
  }

  void declare(Parameters& parameters) override {
    parameters.group("Layers");
    parameters.output("--base", "Where the smoothed luminance goes: a file, folder or template", base_)
        .common();
    parameters.output("--detail", "Where the colour divided by the base goes", detail_).common();
    parameters.flag("--edge-aware", "Keep strong edges in the base", is_edge_aware_).common();
    parameters.real("--edge-stops", "STOPS", "The variation from which --edge-aware sees an edge (1)",
                    edge_stops_, 0.01, 100);
    blur_.declare_size(parameters, "the smoothing");
    blur_.edge.declare(parameters);
  }

  Traits traits() const override {
    return {.place = Traits::Place::last,
            .masking = Traits::Masking::none,
            .needs_lossless = true,
            .default_format = "exr"};
  }

  void check(const Environment& /*environment*/) override {
    if (edge_stops_ && !is_edge_aware_) throw UsageError("--edge-stops needs --edge-aware");
    blur_.check();
  }

  Nodes build(const NodePtr& input, const Context& context) const override {
    const SplitSettings settings{blur_.following_tag(input->picture, context), is_edge_aware_,
                                 edge_stops_.value_or(SplitSettings().edge_stops)};
    const NodePtr source = graph::over_canvas(input);
    const NodePtr base = base_layer(source, settings, context.job.backend);
    return {base, detail_layer(source, base)};
  }

  std::optional<Picture> carry_data_part(const Picture& part, int result) const override {
    Picture kept = part;
    kept.must_stay_data = true;
    return result == 0 ? std::nullopt : std::optional(kept);
  }

 private:
  BlurParameters blur_;
  std::string base_;
  std::string detail_;
  bool is_edge_aware_ = false;
  std::optional<double> edge_stops_;
};

}  // namespace

std::unique_ptr<Operation> make_split() { return std::make_unique<SplitOperation>(); }

}  // namespace pyrblur::ops
