#pragma once

#include "core/cpu/kernels.h"
#include "core/image/rows.h"

namespace pyrblur::cpu {

// A rectangle of a pass's output, which one thread at a time computes.
struct Tile {
  Range columns;
  Range rows;
};

// Computes a tile from top to bottom. It keeps what later rows share with earlier ones, so no input is read
// twice.
class TileWorker {
 public:
  virtual ~TileWorker() = default;
  // The tile's next rows. The input rows that they read must be held, and the sink must have begun them.
  virtual void run(Range rows) = 0;
};

// `store` applies where the sink is plain memory.
std::unique_ptr<TileWorker> make_worker(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink,
                                        Store store);

// The most memory that a worker takes for a tile `width` pixels wide.
std::size_t tile_bytes(const Pass& pass, int width, int channels);

}  // namespace pyrblur::cpu
