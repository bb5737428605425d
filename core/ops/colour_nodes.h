#pragma once

#include "core/ops/operation.h"

// Nodes that change how a picture's colour is expressed.
namespace pyrblur::ops {

// Converts the RGB layers of a picture of light to other primaries.
NodePtr with_primaries(const NodePtr& node, const Primaries& primaries);

// Applies the transfer curves that were undone when the picture was read, which gives the file's values
// again. After any arithmetic the picture has no such curves, and `node` is returned as it is.
NodePtr as_stored_values(const NodePtr& node);

// Takes the colour as values that were encoded with `curve`, and decodes it to light.
NodePtr decoded(const NodePtr& node, const Curve& curve);

// Adds `offset` to the colour, in proportion to alpha. It moves the picture's zero along with the samples.
NodePtr with_offset(const NodePtr& node, float offset);

}  // namespace pyrblur::ops
