#pragma once

#include <cstddef>
#include <functional>
#include <memory>

#include "core/engine/backend.h"

namespace pyrblur {

// What a piece of work needs, so that its memory can be reserved before any pixel is read.
struct Cost {
  std::size_t bytes = 0;  // This is its memory beyond what the source and the sink own.
  int source_rows = 0;    // It makes a source that streams hold this many rows at once.
  int sink_rows = 0;      // It writes bands of this many rows.
  int lead_rows = 0;      // It reads at most this many rows below the top of the band that it is writing.
  // The work looks at all of its source's pixels at once, and writes its whole sink in one call. `bytes` does
  // not count the copy that it makes of a source that is not in memory.
  bool is_whole = false;
};

// The plan of a blur or a resampling takes at most this much memory for each row and for each column.
inline constexpr std::size_t kMostTableBytesPerPixel = 160;

// A filter that is ready to run from a source to a sink, on pictures of one size with any number of channels.
struct Work {
  // This is set if the work is nothing but a plan, which can then be cropped or joined to another.
  std::shared_ptr<const Plan> plan;
  // The work, the source and the sink must outlive the pump that this returns.
  std::function<Pump(RowSource&, RowSink&)> start;
  std::function<Cost(int channels)> cost;
  Backend* backend = nullptr;  // This runs the plan, if there is one.

  static Work of_plan(Backend& backend, Plan plan);

  // Makes work that cannot stream. `bytes` returns its memory beyond the image, which has the size of
  // `shape`.
  using Draw = std::function<void(ConstView image, RowSink&)>;
  static Work of_image(Shape shape, std::function<std::size_t(Shape)> bytes, Draw draw);

  // Returns the memory of a plan's tables, which is large for a long, thin picture. It counts the second copy
  // that exists while the plan is made.
  static std::size_t table_bytes(const Plan& plan);
};

}  // namespace pyrblur
