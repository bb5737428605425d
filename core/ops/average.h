#pragma once

#include <cmath>
#include <memory>
#include <vector>

#include "core/ops/operation.h"

namespace pyrblur::ops {

// Lets a filter that averages each channel alike leave out invalid samples, and those that a mask does not
// select. This is normalised convolution (Knutsson and Westin, 1993): the filter runs on weight * sample and
// on the weight, and the first result is divided by the second. If there is nothing to leave out, it adds no
// work.
//
//   const Average average(samples, mask, context);
//   return average.normalised(graph::filter(average.weighted(), work));
class Average {
 public:
  // The least and the greatest finite sample of a channel. Where under half of the weight is valid, the
  // average is clamped to these, because a filter that rings could overshoot there.
  struct Bounds {
    float least = INFINITY;
    float most = -INFINITY;
  };
  using SharedBounds = std::shared_ptr<std::vector<Bounds>>;

  // `mask` may be null. Averages whose inputs are filtered together, as the pages of a volume are, share
  // `bounds`.
  Average(const NodePtr& samples, const NodePtr& mask, const Context& context,
          SharedBounds bounds = std::make_shared<std::vector<Bounds>>());

  // Returns the input for the filter, which has the weights as extra channels.
  const NodePtr& weighted() const { return weighted_; }
  // Takes the filter's result, and returns the average, which has the channels of `samples`. It is 0 where no
  // sample has any weight.
  NodePtr normalised(const NodePtr& filtered) const;

 private:
  int channels_;
  bool is_masked_;
  bool has_invalid_;
  SharedBounds bounds_;
  NodePtr weighted_;
};

}  // namespace pyrblur::ops
