#include "cli/commands/render.h"

#include "cli/commands/canvas.h"
#include "core/effects/fill.h"
#include "core/effects/windows.h"

namespace pyrblur::cli {
namespace {

// For each output; a part that is copied has nothing to draw.
using PartRenderings = std::vector<Rendering>;

std::size_t memory_need(batch::Job& job, int part, const PartRenderings& renderings) {
  std::size_t drawing = 0;
  std::size_t writing = 0;
  for (std::size_t output = 0; output < renderings.size(); ++output) {
    const Rendering& rendering = renderings[output];
    const int rows = std::max(band_rows({rendering.canvas.width, rendering.canvas.height, 1}), kWindowSide);
    writing +=
        job.writer_bytes(job.outputs()[output], rendering.layout, std::min(rows, rendering.canvas.height));
    drawing = std::max(drawing, picture_bytes(job, part, rendering.canvas) + rendering.bytes);
  }
  return drawing + writing;
}

void draw_part(batch::Job& job, int index, const PartRenderings& renderings,
               const std::vector<batch::OutputFile*>& files) {
  Image picture;
  std::optional<io::Window> read;
  for (std::size_t output = 0; output < files.size(); ++output) {
    const Rendering& rendering = renderings[output];
    if (index >= files[output]->part_count()) continue;
    if (!rendering.draw) {
      files[output]->copy_part(index);
      continue;
    }
    if (read != rendering.canvas) {
      picture = {};
      picture = read_picture(job, rendering.layout.source_part, rendering.canvas);
      read = rendering.canvas;
    }
    rendering.draw(picture, files[output]->begin_part(index));
  }
}

}  // namespace

void render_parts(batch::Job& job, DataParts data_parts,
                  const std::function<Rendering(int, const batch::Output&)>& plan) {
  const std::vector<io::Part>& parts = job.input().parts();
  std::vector<PartRenderings> kept;
  std::size_t need = 0;
  for (int part = 0; part < static_cast<int>(parts.size()); ++part) {
    const bool is_data = parts[part].channels.empty();
    if (is_data && data_parts == DataParts::drop) continue;
    const io::Window& data = parts[part].data;
    PartRenderings& renderings = kept.emplace_back();
    for (const batch::Output& output : job.outputs()) {
      renderings.push_back(is_data ? Rendering{data, {part, data, data}} : plan(part, output));
    }
    need = std::max(need, memory_need(job, part, renderings));
  }
  if (kept.empty()) throw Error("no channel is chosen; see --channels");
  job.reserve(need);

  std::vector<batch::OutputFile*> files;
  for (const batch::Output& output : job.outputs()) {
    std::vector<io::PartLayout> layouts;
    layouts.reserve(kept.size());
    for (const PartRenderings& renderings : kept) layouts.push_back(renderings[files.size()].layout);
    files.push_back(&job.write(output, std::move(layouts)));
  }
  for (std::size_t index = 0; index < kept.size(); ++index)
    draw_part(job, static_cast<int>(index), kept[index], files);
}

Rendering whole_part(batch::Job& job, int part) {
  const io::Window canvas = whole_canvas(job.input().parts()[part]);
  return {canvas, {part, canvas, canvas}};
}

Image read_picture(batch::Job& job, int part, io::Window canvas) {
  Image picture = job.read(part, canvas);
  fill_nonfinite(job.backend(), picture.view());
  return picture;
}

std::size_t picture_bytes(batch::Job& job, int part, io::Window canvas) {
  Shape shape = shape_of(job.input().parts()[part], canvas);
  shape.channels = std::max(shape.channels, 1);
  return shape.float_bytes() + job.reader_bytes(part, std::min(band_rows(shape), shape.height));
}

}  // namespace pyrblur::cli
