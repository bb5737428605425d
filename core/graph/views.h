#pragma once

#include "core/graph/node.h"
#include "core/image/picture_io.h"

// Nodes that read pixels, or that show another node's pixels in another place, without changing any value.
namespace pyrblur::graph {

// Decodes one part of an input, over its data window. Each time that it is opened, it decodes again.
class ReadNode final : public Node {
 public:
  ReadNode(PictureInput& file, int part);

  Delivery delivery() const override {
    return file_.streams() ? Delivery::in_order : Delivery::random_access;
  }
  Cost cost(int held_rows) const override { return {file_.working_bytes(part_, held_rows)}; }
  std::shared_ptr<RowSource> open() override { return file_.open(part_, window); }

 private:
  PictureInput& file_;
  int part_;
};

// Has the rows of its input, but another description. The window may move, but must keep its size.
class RelabelNode final : public Node {
 public:
  RelabelNode(NodePtr source, Picture description, Window area)
      : Node(std::move(description), area, {{std::move(source), Link::Access::either}}) {}

  Delivery delivery() const override { return input().delivery(); }
  Cost cost(int held_rows) const override { return {0, held_rows, input().band_height()}; }
  std::shared_ptr<RowSource> open() override { return input().open(); }
  Pump start(RowSink& sink, const Areas* wanted) override { return input().start(sink, wanted); }
  bool is_view() const override { return true; }
};

// Returns the first node at or above `node` that is not a RelabelNode.
const NodePtr& without_labels(const NodePtr& node);

// Returns a node whose rows cover `window`, and are zero outside the picture's data window.
NodePtr reframed(const NodePtr& node, const Window& window);
inline NodePtr over_canvas(const NodePtr& node) { return reframed(node, node->picture.canvas()); }

// Gives each pixel of `window` the value of the nearest pixel of `node`. `placement` takes the coordinates
// of `window` to those of `node`. The input is held in memory.
NodePtr nearest(const NodePtr& node, const Window& window, const Placement& placement);

// Some algorithms give another result when the picture is turned or mirrored. They must work between these
// two nodes, which hold a picture in memory unless it is stored upright.
//
// upright() turns the rows so that they lie as they are displayed. The result has no windows of its own.
NodePtr upright(const NodePtr& node);
// as_stored() turns upright rows back to the orientation of `picture`, which then describes them.
NodePtr as_stored(const NodePtr& node, const Picture& picture, const Window& window);

}  // namespace pyrblur::graph
