#pragma once

#include "core/graph/node.h"

// Nodes that hold rows between a producer and its consumers. schedule() adds them where they are needed.
namespace pyrblur::graph {

// Computes the whole picture into memory when it is first opened, and then lets go of all that produced it.
class CacheNode final : public Node {
 public:
  explicit CacheNode(const NodePtr& source)
      : Node(source->picture, source->window, {{source, Link::Access::either}}) {}

  // The image is freed when this many sources have been opened and closed again.
  void expect_consumers(int count) { consumers_ = count; }

  Delivery delivery() const override { return Delivery::in_memory; }
  Cost cost(int /*held_rows*/) const override { return {shape().float_bytes(), band_rows(shape())}; }
  std::shared_ptr<RowSource> open() override;
  int shared_by() const override { return consumers_; }

 private:
  std::shared_ptr<RowSource> fill();

  int consumers_ = 1;
  int opened_ = 0;
  std::shared_ptr<RowSource> image_;
};

inline NodePtr cached(const NodePtr& node) { return std::make_shared<CacheNode>(node); }

// Lets several consumers go down one source, each at its own pace. The source holds all the rows between
// them, and the count of memory takes those to be `rows` at most. All of the consumers must open the tee
// before any of them reads.
NodePtr tee(const NodePtr& source, int consumers, int rows);

// Lets a consumer pull the rows of a node that pushes them in bands.
NodePtr pipe(const NodePtr& source);

}  // namespace pyrblur::graph
