#pragma once

#include <functional>
#include <optional>

#include "cli/batch/job.h"
#include "core/effects/layer.h"

// What the commands share that need a whole picture in memory.
namespace pyrblur::cli {

// How one part of one output is made.
struct Rendering {
  Window canvas;  // to read
  io::PartLayout layout;
  std::size_t bytes = 0;  // needed beyond the picture and the codecs
  // The picture is linear, premultiplied and finite: NaN and infinity have taken the values around them.
  std::function<void(ConstView picture, RowSink& sink)> draw;
};

// Whether an output gets a copy of the parts that hold only data, such as depth.
using KeepsData = std::function<bool(const batch::Output&)>;

// Reserves memory and writes every output. `plan` is asked once for each part that has channels and each
// output. A picture is decoded once for all the outputs that read the same canvas.
void render_parts(
    batch::Job& job, const std::function<Rendering(int part, const batch::Output&)>& plan,
    const KeepsData& keeps_data = [](const batch::Output&) { return true; });

// For an output that is read back, where a data part stored as a page would pass for a picture. Warns if not.
bool can_tell_data_parts(batch::Job& job, const batch::Output& output);

// "it has no alpha", or that --channels is the cause.
std::string why_no_alpha(const io::Part& part);

// All that a part covers, read and written with the same channels.
Rendering whole_part(batch::Job& job, int part);

// The memory of a part as floats, and of decoding it.
std::size_t picture_bytes(batch::Job& job, int part, Window canvas);

}  // namespace pyrblur::cli
