#pragma once

#include <memory>
#include <vector>

#include "core/engine/work.h"
#include "core/image/picture.h"

// A run is a graph of nodes, with one graph for each part of the input. A node describes its picture, states
// its memory, and delivers rows of pixels. Building a graph reads no pixels. Work is shared by pointing two
// links at one node, and schedule() then adds the tees, caches and pipes that this needs.
namespace pyrblur::graph {

class Node;
using NodePtr = std::shared_ptr<Node>;

// Rectangles within a node's window, listed from top to bottom. No two of them have a row in common. Here and
// in every source and sink, rows and columns count from the window's top left corner.
using Areas = std::vector<PerAxis<Range>>;

// Says how a node hands over its pixels. Any node can be started, and then pushes rows into its consumer's
// sink. Only the first three kinds can also be opened, so that the consumer pulls rows.
enum class Delivery {
  in_memory,       // The source is an image in memory, and RowSource::whole() gives it.
  random_access,   // The source computes any row at any time.
  in_order,        // The source goes from top to bottom once.
  pushed,          // Each call of the pump writes one band of rows.
  pushed_at_once,  // One call of the pump writes the whole picture.
};

// Connects a node to one of its inputs.
struct Link {
  enum class Access {
    rows,    // The consumer pulls rows.
    whole,   // The consumer needs all the pixels in memory.
    either,  // The consumer can pull rows or have them pushed, whichever the input prefers.
  };

  NodePtr node;
  Access access = Access::rows;
  // The consumer copies pixels unchanged, so it would rather have a file's stored bits than cached floats.
  bool copies = false;
};

class Node {
 public:
  Node(Picture description, Window area, std::vector<Link> links = {})
      : picture(std::move(description)), window(area), inputs(std::move(links)) {}
  Node(const Node&) = delete;
  virtual ~Node() = default;

  // The code that makes a node may amend its picture until it hands the node on.
  Picture picture;
  // The rows cover this rectangle. Samples outside `picture.data` count as zero, whatever the rows hold
  // there. A consumer gets those zeros by reading through reframed().
  const Window window;
  // A node opens its inputs from the last to the first, which is the order that peak_bytes() assumes.
  std::vector<Link> inputs;

  Shape shape() const { return picture.shape(window); }

  virtual Delivery delivery() const = 0;
  bool pushes() const { return delivery() >= Delivery::pushed; }

  // Returns the node's own memory, and how it reads its inputs, while its consumer holds `held_rows` rows.
  virtual Cost cost(int held_rows) const { return {.source_rows = held_rows}; }
  // Returns the height of the bands that start() writes.
  int band_height() const { return pushes() ? cost(0).sink_rows : band_rows(shape()); }

  // Returns a new source of the rows. Only a node that does not push can be opened.
  virtual std::shared_ptr<RowSource> open();
  // Returns a pump that writes the rows to `sink`. If `wanted` is not null, the node may leave out the pixels
  // outside those areas, but it still begins and ends every band. The node and both arguments must outlive
  // the pump.
  virtual Pump start(RowSink& sink, const Areas* wanted);

  // A view does no work of its own, so opening it twice costs only what opening its input twice costs.
  virtual bool is_view() const { return false; }
  // A node whose memory serves several consumers returns how many of them will open it. It returns INT_MAX if
  // it keeps the memory as long as the graph lives. Other nodes return 0.
  virtual int shared_by() const { return 0; }

 protected:
  Node& input(std::size_t index = 0) const { return *inputs[index].node; }
};

// Returns `picture` as it is once arithmetic has been done on its samples: they are floats, no longer the
// file's own values.
Picture computed(Picture picture);

}  // namespace pyrblur::graph
