#pragma once

#include <vector>

#include "core/image/edge.h"
#include "core/image/image.h"

namespace pyrblur {

// Of one channel of a kernel.
struct WeightSums {
  double weights = 0;
  double magnitudes = 0;
};

bool has_negative_weights(const std::vector<WeightSums>& channels);

// What a point of light becomes. The point itself lies at `centre`, which is within the weights.
struct Kernel {
  Image weights;  // with one channel, or one for each kind of channel in the picture
  PerAxis<int> centre;

  // How far light goes, whichever way.
  PerAxis<int> radius() const;
  std::vector<WeightSums> sums() const;
};

// Each channel sums to 1 afterwards, unless it summed to 0.
void normalise(Kernel& kernel);

// A kernel that was given as the picture is displayed, along its stored axes.
Kernel to_stored_kernel(Kernel kernel, int orientation);

// The smallest kernel that does the same to a picture of this size. It has no border of zeros, and is at most
// twice the picture's size.
Kernel fitted(const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge);

}  // namespace pyrblur
