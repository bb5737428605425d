#pragma once

#include <functional>
#include <optional>
#include <span>

#include "core/graph/node.h"

// Nodes in which a pixel of the result depends on many pixels of the input. Their inputs must hold no NaN or
// infinity.
namespace pyrblur::graph {

// Runs a piece of the engine's work, such as a plan. It streams if that work does.
class FilterNode final : public Node {
 public:
  // The work takes pictures with the size of the source's window, and makes pictures with the size of `area`.
  FilterNode(NodePtr source, const Picture& description, Window area, Work work);

  Delivery delivery() const override {
    return cost(0).is_whole ? Delivery::pushed_at_once : Delivery::pushed;
  }
  Cost cost(int held_rows) const override;
  Pump start(RowSink& sink, const Areas* wanted) override;

  // If both nodes run plans, this joins the two plans and reads the input of `before` directly. A blur that
  // is then shrunk is thereby never computed at its full size.
  void absorb(const FilterNode& before);
  // Keeps the reading close behind the writing, for a result that is combined with the filter's own input.
  void use_short_bands();

 private:
  void set_work(Work work);

  Work work_;
  Cost cost_;
};

// Returns a filter whose result has the description and the window of `source`.
NodePtr filter(const NodePtr& source, Work work);

// Returns a node that computes its picture from whole images in memory, one for each source. `bytes` is the
// memory that the function needs beyond those images.
using DrawFunction = std::function<void(std::span<const ConstView> images, RowSink& sink)>;
NodePtr draw(const std::vector<NodePtr>& sources, const Picture& picture, const Window& window,
             std::size_t bytes, DrawFunction function);
// This form has one source, whose description and window the result takes.
NodePtr draw(const NodePtr& source, std::size_t bytes, const Work::Draw& function);

}  // namespace pyrblur::graph
