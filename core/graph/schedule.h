#pragma once

#include <vector>

#include "core/graph/node.h"

namespace pyrblur::graph {

// A graph that is ready to run. Each root is written to a sink of its own, one root after the other, and
// once.
class Schedule {
 public:
  // Changes the graph below `roots`, none of which may have been scheduled before. It joins filters that
  // follow each other, and adds the tees, caches and pipes that the nodes need in order to run.
  explicit Schedule(const std::vector<NodePtr>& roots);

  // Returns the most memory that the nodes hold at any one time, while all the roots are written in order.
  std::size_t peak_bytes() const;
  // Returns the height of the bands in which a root is written.
  int band_height(std::size_t root) const { return roots_[root].node->band_height(); }

  void write(std::size_t root, RowSink& sink) const { drain(roots_[root].node->start(sink, nullptr)); }

 private:
  std::vector<Link> roots_;
};

}  // namespace pyrblur::graph
