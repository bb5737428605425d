#pragma once

#include <vector>

#include "core/image/edge.h"
#include "core/image/image.h"

// This file defines a two-dimensional convolution kernel, and the ways to adapt one to a picture.
namespace pyrblur {

// WeightSums holds the sum of the weights in one channel of a kernel, and the sum of their magnitudes.
struct WeightSums {
  double weights = 0;
  double magnitudes = 0;
};

bool has_negative_weights(const std::vector<WeightSums>& channels);

// A Kernel is a point spread function: the image that a point of light becomes. The point itself lies at
// `centre`, which is within the weights.
struct Kernel {
  // The weights have one channel, or one for each kind of channel in the picture.
  Image weights;
  PerAxis<int> centre;

  // Returns the distance in pixels from the centre to the furthest weight along each axis.
  PerAxis<int> radius() const;
  std::vector<WeightSums> sums() const;
};

// Scales each channel to sum to 1. A channel that sums to 0 is left as it is.
void normalise(Kernel& kernel);

// Converts a kernel from the picture's displayed orientation to its stored one.
Kernel to_stored_kernel(Kernel kernel, int orientation);

// Returns the smallest kernel that has the same effect on a picture of this size. The result has no border of
// zeros, and is at most twice the picture's size.
Kernel fitted(const Kernel& kernel, PerAxis<int> size, PerAxis<Edge> edge);

}  // namespace pyrblur
