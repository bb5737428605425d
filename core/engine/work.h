#pragma once

#include "core/engine/backend.h"

namespace pyrblur {

// What a piece of work needs, so that its memory can be reserved before any pixel is read.
struct Cost {
  std::size_t bytes = 0;  // beyond what the source and the sink own
  int source_rows = 0;    // held at once by a source that streams
  int sink_rows = 0;      // in one band
  int lead_rows = 0;      // from the top of that band to the last row that has been read
  // It looks at all its source's pixels at once, and writes its whole sink in one call. `bytes` does not
  // count the copy that it makes of a source that is not in memory.
  bool is_whole = false;
};

// What the plan of any blur takes at most, for each row and each column.
inline constexpr std::size_t kMostTableBytesPerPixel = 160;

// A way from a source to a sink, for pictures of one size.
struct Work {
  std::shared_ptr<const Plan> plan;  // if that is all there is to it
  // The work, the source and the sink must outlive the pump.
  std::function<Pump(RowSource&, RowSink&)> start;
  std::function<Cost(int channels)> cost;

  static Work of_plan(Backend& backend, Plan plan);

  // For work that cannot stream. `bytes` is its memory beyond the image, which has the size of `shape`.
  using Draw = std::function<void(ConstView image, RowSink&)>;
  static Work of_image(Shape shape, std::function<std::size_t(Shape)> bytes, Draw draw);

  // The plan's own memory is not small for a long, thin picture. Planning holds a second copy of it.
  static std::size_t table_bytes(const Plan& plan);
};

}  // namespace pyrblur
