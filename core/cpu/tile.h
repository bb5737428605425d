#pragma once

#include "core/cpu/kernels.h"
#include "core/image/rows.h"

namespace pyrblur::cpu {

// A rectangle of a pass's output, which one thread computes from start to end.
struct Tile {
  Range columns;
  Range rows;
};

// The input rows that `tile` reads must be held, and the sink must have begun its rows.
// `store` applies where the sink is plain memory.
void run_tile(const Pass& pass, Tile tile, const RowSource& source, RowSink& sink, Store store);

// The most memory that run_tile() takes for a tile `width` pixels wide.
std::size_t tile_bytes(const Pass& pass, int width, int channels);

}  // namespace pyrblur::cpu
