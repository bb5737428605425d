#pragma once

#include <vector>

#include "core/cpu/tile.h"

// When each part of a plan is computed. None of it affects the pixels.
namespace pyrblur::cpu {

// A pass is computed in bands from top to bottom, and each band in tiles at once.
struct Band {
  Range rows;
  Range held;  // input rows; neither end moves up from one band to the next
};

struct PassSchedule {
  std::vector<Band> bands;
  int tile_width = 0;
  int tile_height = 0;
  // The tiles are strips as high as the picture, which go on from band to band.
  bool keeps_tiles = false;

  int band_rows() const { return bands.front().rows.size(); }
  int held_rows() const;
  std::vector<Tile> tiles(const Pass& pass, Range rows) const;
};

std::vector<PassSchedule> schedule(const Plan& plan, int channels, bool source_streams, bool sink_streams);

// For a plan that keeps the size: how far the rows that have been read reach below the top of the band being
// written.
int lead_rows(std::span<const PassSchedule> schedules);

// The rows that must be stored between a pass and the next.
int buffer_rows(const PassSchedule& producer, const PassSchedule& consumer);

}  // namespace pyrblur::cpu
