#include "core/graph/node.h"

#include <stdexcept>

namespace pyrblur::graph {

std::shared_ptr<RowSource> Node::open() { throw std::logic_error("a node that pushes its rows was opened"); }

Pump Node::start(RowSink& sink, const Areas* /*wanted*/) {
  const std::shared_ptr<RowSource> source = open();
  return keeping(start_copy(*source, sink), source);
}

Picture computed(Picture picture) {
  picture.is_float = true;
  picture.curves.clear();
  return picture;
}

}  // namespace pyrblur::graph
