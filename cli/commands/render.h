#pragma once

#include <functional>
#include <optional>

#include "cli/batch/job.h"
#include "core/effects/layer.h"

// What the commands share that need a whole picture in memory.
namespace pyrblur::cli {

// How one part of one output is made.
struct Rendering {
  io::Window canvas;  // to read
  io::PartLayout layout;
  std::size_t bytes = 0;  // needed beyond the picture and the codecs
  std::function<void(ConstView picture, RowSink& sink)> draw;
};

// What becomes of parts that hold only data, such as depth.
enum class DataParts { copy, drop };

// Reserves memory and writes every output. `plan` is asked once for each part that has channels and each
// output. A picture is decoded once for all the outputs that read the same canvas.
void render_parts(batch::Job& job, DataParts data_parts,
                  const std::function<Rendering(int part, const batch::Output&)>& plan);

// All that a part covers, read and written with the same channels.
Rendering whole_part(batch::Job& job, int part);

// Linear, premultiplied and finite: NaN and infinity take the values around them.
Image read_picture(batch::Job& job, int part, io::Window canvas);
std::size_t picture_bytes(batch::Job& job, int part, io::Window canvas);

}  // namespace pyrblur::cli
