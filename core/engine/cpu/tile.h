#pragma once

#include "core/engine/cpu/kernels.h"
#include "core/image/rows.h"

namespace pyrblur::cpu {

// A Tile is a rectangle of a pass's output, which one thread at a time computes.
struct Tile {
  Range columns;
  Range rows;
};

// A TileWorker computes a tile from top to bottom. It keeps what later rows share with earlier ones, so no
// input is read twice.
class TileWorker {
 public:
  virtual ~TileWorker() = default;
  // Computes the tile's next `rows`. The source must hold the input rows that they read, and the sink must
  // have begun a band that includes them.
  virtual void run(Range rows) = 0;
};

// Returns the worker that suits `pass`. `store` applies only if the sink is plain memory.
std::unique_ptr<TileWorker> make_worker(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink,
                                        Store store);

// Returns the most bytes that a worker takes for a tile `width` pixels wide.
std::size_t tile_bytes(const Pass& pass, int width, int channels);

}  // namespace pyrblur::cpu
