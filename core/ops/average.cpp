#include "core/ops/average.h"

#include <algorithm>
#include <cfloat>

#include "core/graph/pointwise.h"
#include "core/graph/views.h"
#include "core/ops/invalid_samples.h"

namespace pyrblur::ops {
namespace {

// Less weight than this is the far tail of the filter, where its rounding errors would decide the average.
constexpr float kMinWeight = 1e-20F;
// Below this share of the full weight, the lobes of a filter that rings may all but cancel.
constexpr float kTrustedShare = 0.5F;

// Samples are divided by this, so that sums of the largest floats stay finite.
constexpr float kHeadroom = 4;

// Each pixel becomes its samples times the mask, followed by the mask.
void weigh_by_mask(const float* __restrict pixels, const float* __restrict mask, int count, int channel_count,
                   float* __restrict out) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      for (int c = 0; c < channels; ++c) out[x * (channels + 1) + c] = mask[x] * pixels[x * channels + c];
      out[x * (channels + 1) + channels] = mask[x];
    }
  });
}

void divide_by_mask(const float* __restrict pixels, int count, int channel_count, float* __restrict out) {
  with_channel_count(channel_count, [=](const auto channels) {
    for (std::ptrdiff_t x = 0; x < count; ++x) {
      const float weight = pixels[x * (channels + 1) + channels];
      const float scale = weight > kMinWeight ? 1 / weight : 0;
      for (int c = 0; c < channels; ++c) out[x * channels + c] = scale * pixels[x * (channels + 1) + c];
    }
  });
}

// Each pixel becomes its weighted samples, then the weight of each sample, and then the mask, which may be
// null.
void weigh_valid_samples(const float* pixels, const float* mask, int count, int channels, float* out) {
  for (int x = 0; x < count; ++x, pixels += channels, out += 2 * channels + 1) {
    const float share = mask != nullptr ? mask[x] : 1;
    for (int c = 0; c < channels; ++c) {
      const bool is_valid = std::isfinite(pixels[c]);
      out[c] = is_valid ? share * pixels[c] / kHeadroom : 0;
      out[channels + c] = is_valid ? share : 0;
    }
    out[2L * channels] = share;
  }
}

void divide_by_weights(const float* pixels, int count, int channels, std::span<const Average::Bounds> bounds,
                       bool is_masked, float* out) {
  const auto finite = [](float value) { return std::clamp(value, -FLT_MAX, FLT_MAX); };
  for (std::ptrdiff_t x = 0; x < count; ++x) {
    const float* sums = pixels + x * (2 * channels + 1);
    // Without a mask this is 1, except where zero edges darken the border, which they should go on doing.
    const float full = sums[2L * channels];
    for (int c = 0; c < channels; ++c) {
      const float weight = sums[channels + c];
      float mean = weight > kMinWeight ? finite(sums[c] / weight * kHeadroom) : 0;
      if (weight > kMinWeight && weight < kTrustedShare * full)
        mean = std::min(std::max(mean, bounds[c].least), bounds[c].most);
      out[x * channels + c] = is_masked ? mean : finite(full * mean);
    }
  }
}

// Passes a picture in memory on unchanged. On the way it reports the invalid samples, and widens the bounds.
class InspectNode final : public graph::Node {
 public:
  InspectNode(const NodePtr& source, const Job& job, Average::SharedBounds bounds)
      : Node(source->picture, source->window, {{source, graph::Link::Access::whole}}),
        job_(job),
        bounds_(std::move(bounds)) {}

  graph::Delivery delivery() const override { return graph::Delivery::in_memory; }

  std::shared_ptr<RowSource> open() override {
    std::shared_ptr<RowSource> source = input().open();
    const ConstView image = source->whole().value();
    report_nonfinite(job_, image, "left out of the average");
    bounds_->resize(image.shape.channels);
    for (int y = 0; y < image.shape.height; ++y) {
      const float* sample = image.row(y);
      for (int x = 0; x < image.shape.width; ++x) {
        for (Average::Bounds& bounds : *bounds_) {
          const float value = *sample++;
          if (std::isfinite(value)) bounds = {std::min(bounds.least, value), std::max(bounds.most, value)};
        }
      }
    }
    return source;
  }

 private:
  const Job& job_;
  Average::SharedBounds bounds_;
};

}  // namespace

Average::Average(const NodePtr& samples, const NodePtr& mask, const Context& context, SharedBounds bounds)
    : channels_(samples->picture.channel_count()),
      is_masked_(mask != nullptr),
      has_invalid_(context.is_nan_aware && samples->picture.may_hold_invalid),
      bounds_(std::move(bounds)),
      weighted_(has_invalid_ ? std::make_shared<InspectNode>(samples, context.job, bounds_)
                             : watched(samples)) {
  if (!is_masked_ && !has_invalid_) return;
  Picture picture = samples->picture;
  picture.channels.resize(has_invalid_ ? 2 * channels_ + 1 : channels_ + 1, "weight");
  const auto weigh = [channels = channels_,
                      kind = has_invalid_ ? weigh_valid_samples : weigh_by_mask](const graph::PixelRun& run) {
    kind(run.first, run.second, run.count(), channels, run.result);
  };
  weighted_ = is_masked_ ? graph::pointwise(weighted_, graph::reframed(mask, samples->window), picture, weigh)
                         : graph::pointwise(weighted_, picture, weigh);
  weighted_->picture.may_hold_invalid = false;
}

NodePtr Average::normalised(const NodePtr& filtered) const {
  if (!is_masked_ && !has_invalid_) return filtered;
  Picture picture = filtered->picture;
  picture.channels.resize(channels_);
  if (!has_invalid_) {
    return graph::pointwise(filtered, picture, [channels = channels_](const graph::PixelRun& run) {
      divide_by_mask(run.first, run.count(), channels, run.result);
    });
  }
  return graph::pointwise(
      filtered, picture,
      [channels = channels_, is_masked = is_masked_, bounds = bounds_](const graph::PixelRun& run) {
        divide_by_weights(run.first, run.count(), channels, *bounds, is_masked, run.result);
      });
}

}  // namespace pyrblur::ops
