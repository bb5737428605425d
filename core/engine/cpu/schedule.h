#pragma once

#include <vector>

#include "core/engine/cpu/tile.h"

// A schedule says when each part of a plan is computed. No choice made here affects the pixels.
namespace pyrblur::cpu {

// A pass is computed in bands of rows from top to bottom. Each band is cut into tiles that run in parallel.
struct Band {
  Range rows;
  // These input rows must be readable. Neither end of the range moves up from one band to the next.
  Range held;
};

struct PassSchedule {
  std::vector<Band> bands;
  int tile_width = 0;
  int tile_height = 0;
  // If set, the tiles are strips as high as the picture, and each keeps its state from band to band.
  bool keeps_tiles = false;

  int band_rows() const { return bands.front().rows.size(); }
  // Returns the most input rows that any band needs at once.
  int held_rows() const;
  std::vector<Tile> tiles(const Pass& pass, Range rows) const;
};

// Returns a schedule for each pass of `plan`.
std::vector<PassSchedule> schedule(const Plan& plan, int channels, bool source_streams, bool sink_streams);

// Returns the most rows by which reading runs ahead of the top of the band being written. The plan must keep
// the image's size.
int lead_rows(std::span<const PassSchedule> schedules);

// Returns the number of rows that must be stored between a pass and the next.
int buffer_rows(const PassSchedule& producer, const PassSchedule& consumer);

}  // namespace pyrblur::cpu
