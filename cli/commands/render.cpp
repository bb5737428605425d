#include "cli/commands/render.h"

#include "cli/commands/canvas.h"
#include "core/effects/fill.h"
#include "core/effects/windows.h"

namespace pyrblur::cli {
namespace {

// For each output; empty where the part is left out. A part that is copied has nothing to draw.
using PartRenderings = std::vector<std::optional<Rendering>>;

struct OpenOutput {
  batch::OutputFile& file;
  int next_part = 0;
};

std::size_t memory_need(batch::Job& job, int part, const PartRenderings& renderings) {
  std::size_t drawing = 0;
  std::size_t writing = 0;
  for (std::size_t output = 0; output < renderings.size(); ++output) {
    const std::optional<Rendering>& rendering = renderings[output];
    if (!rendering) continue;
    const Shape plane{rendering->canvas.width, rendering->canvas.height, 1};
    const int rows = std::min(std::max(band_rows(plane), kWindowSide), plane.height);
    writing += job.writer_bytes(job.outputs()[output], rendering->layout, rows);
    const std::size_t work = std::max(rendering->bytes, fill_nonfinite_bytes(job.backend(), plane));
    drawing = std::max(drawing, picture_bytes(job, part, rendering->canvas) + work);
  }
  return drawing + writing;
}

std::vector<io::PartLayout> layouts_of(const std::vector<PartRenderings>& parts, std::size_t output) {
  std::vector<io::PartLayout> layouts;
  for (const PartRenderings& renderings : parts) {
    if (const std::optional<Rendering>& rendering = renderings[output]) layouts.push_back(rendering->layout);
  }
  if (layouts.empty()) throw Error("no channel is chosen; see --channels");
  return layouts;
}

// Linear, premultiplied and finite: NaN and infinity take the values around them.
Image read_picture(batch::Job& job, int part, Window canvas) {
  Image picture = job.read(part, canvas);
  fill_nonfinite(job.backend(), picture.view());
  return picture;
}

void draw_part(batch::Job& job, const PartRenderings& renderings, std::vector<OpenOutput>& outputs) {
  Image picture;
  std::optional<Window> read;
  for (std::size_t output = 0; output < outputs.size(); ++output) {
    const std::optional<Rendering>& rendering = renderings[output];
    auto& [file, next_part] = outputs[output];
    if (!rendering || next_part == file.part_count()) continue;
    if (!rendering->draw) {
      file.copy_part(next_part++);
      continue;
    }
    if (read != rendering->canvas) {
      picture = {};
      picture = read_picture(job, rendering->layout.source_part, rendering->canvas);
      read = rendering->canvas;
    }
    rendering->draw(picture, file.begin_part(next_part++));
  }
}

}  // namespace

void render_parts(batch::Job& job, const std::function<Rendering(int, const batch::Output&)>& plan,
                  const KeepsData& keeps_data) {
  std::vector<PartRenderings> parts;
  std::size_t need = 0;
  for (const io::Part& part : job.input().parts()) {
    const int index = static_cast<int>(parts.size());
    PartRenderings& renderings = parts.emplace_back();
    for (const batch::Output& output : job.outputs()) {
      std::optional<Rendering>& rendering = renderings.emplace_back();
      if (!part.channels.empty()) {
        rendering = plan(index, output);
      } else if (keeps_data(output)) {
        rendering = Rendering{part.data, {index, part.data, part.data}};
      }
    }
    need = std::max(need, memory_need(job, index, renderings));
  }
  job.reserve(need);

  std::vector<OpenOutput> outputs;
  for (const batch::Output& output : job.outputs())
    outputs.push_back({job.write(output, layouts_of(parts, outputs.size()))});
  for (const PartRenderings& renderings : parts) draw_part(job, renderings, outputs);
}

bool can_tell_data_parts(batch::Job& job, const batch::Output& output) {
  if (job.format_of(output) == "exr") return true;
  job.warn("its parts that hold only data are left out; EXR output keeps them");
  return false;
}

std::string why_no_alpha(const io::Part& part) {
  const bool is_left_out = part.has_channel("A") && part.channels.size() < part.stored_channels.size();
  return is_left_out ? "--channels does not choose both colour and alpha" : "it has no alpha";
}

Rendering whole_part(batch::Job& job, int part) {
  const Window canvas = whole_canvas(job.input().parts()[part]);
  return {canvas, {part, canvas, canvas}};
}

std::size_t picture_bytes(batch::Job& job, int part, Window canvas) {
  Shape shape = shape_of(job.input().parts()[part], canvas);
  shape.channels = std::max(shape.channels, 1);
  return shape.float_bytes() + job.reader_bytes(part, std::min(band_rows(shape), shape.height));
}

}  // namespace pyrblur::cli
