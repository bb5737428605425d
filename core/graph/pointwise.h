#pragma once

#include <functional>

#include "core/graph/node.h"

// Nodes in which a pixel of the result depends only on the input pixels at the same place. They work on
// pixels that are on their way into or out of a filter, and so add no pass over memory.
namespace pyrblur::graph {

// A run of pixels within one row. Each pointer has the channels of its own node, and none of them overlap.
struct PixelRun {
  int y;
  Range columns;
  const float* first;
  const float* second;  // This is null if the node has only one source.
  float* result;

  int count() const { return columns.size(); }
};

// The function is called from several threads at once, and may be called more than once for a pixel.
using PixelFunction = std::function<void(const PixelRun&)>;

// `picture` describes the result, which covers the window of the first source. The node marks it as
// computed(), and as holding invalid samples if a source may. A second source must cover the same window. If
// one of the two is a filter, it should be the first.
NodePtr pointwise(const NodePtr& first, const Picture& picture, PixelFunction function);
NodePtr pointwise(const NodePtr& first, const NodePtr& second, const Picture& picture,
                  PixelFunction function);

}  // namespace pyrblur::graph
