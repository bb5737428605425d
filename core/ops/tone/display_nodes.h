#pragma once

#include <functional>

#include "core/ops/operation.h"

namespace pyrblur::ops {

// Writes the colour of a layer for a display, followed by the layer's alpha if it has one.
using RenderFunction = std::function<void(ConstView image, const Layer& layer, RowSink& sink)>;

// Returns a display picture of the main layer, over the display window. `render` gets that window upright, as
// light with `primaries`. `bytes` returns the memory that it needs beyond an image of some shape.
NodePtr rendered(const NodePtr& input, const Primaries& primaries, const Job& job,
                 const std::function<std::size_t(Shape)>& bytes, const RenderFunction& render);

// Renders by the view of a colour configuration, after brightening the light by `stops`.
NodePtr rendered_by_view(const NodePtr& input, const DisplayView& view, double stops, const Job& job);

}  // namespace pyrblur::ops
