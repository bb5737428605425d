#include "cli/commands/side_plane.h"

#include <fmt/core.h>

#include "cli/commands/canvas.h"
#include "core/effects/coarse_grid.h"
#include "core/effects/fill.h"
#include "core/effects/layer.h"
#include "core/image/adaptors.h"
#include "core/image/orientation.h"

namespace pyrblur::cli {
namespace {

int matching_part(batch::Job& job, int part) {
  const std::vector<int> own = picture_parts(job.input());
  const std::vector<int> side = picture_parts(job.side_input(0));
  return side.at(side.size() == own.size() ? std::find(own.begin(), own.end(), part) - own.begin() : 0);
}

Image read_luminance(io::Reader& reader, int index) {
  const io::Part& part = reader.parts()[index];
  const Image pixels = reader.read(index, whole_canvas(part));
  const Layer& layer = part.layers.front();
  return compute_image({pixels.width(), pixels.height(), 1}, [&](int y, Range, float* row) {
    luminance_row(pixels.row(y), pixels.width(), pixels.channels(), layer, row);
    // Grey stays exact: white must be 1, and a depth must equal the focus.
    for (int x = 0; x < pixels.width(); ++x) {
      const float* pixel = pixels.pixel(x, y);
      const float grey = pixel[layer.colour[0]];
      if (std::all_of(layer.colour.begin(), layer.colour.end(),
                      [&](int channel) { return pixel[channel] == grey; }))
        row[x] = grey;
    }
  });
}

// Overscan repeats the plane's border.
Image extend(const Image& plane, const Window& window, const Window& canvas) {
  return compute_image({canvas.width, canvas.height, 1}, [&](int y, Range, float* row) {
    const float* source = plane.row(source_index(canvas.y + y - window.y, window.height, Edge::clamp));
    for (int x = 0; x < canvas.width; ++x)
      row[x] = source[source_index(canvas.x + x - window.x, window.width, Edge::clamp)];
  });
}

}  // namespace

Image SidePlane::read(batch::Job& job, int index) const {
  const io::Part& part = job.input().parts()[index];
  const int side = matching_part(job, index);
  io::Reader& reader = job.side_input(0);
  Image plane;
  try {
    if (read_preferred) plane = read_preferred(reader, side);
    if (plane.empty()) plane = read_luminance(reader, side);
    plane = reorient(std::move(plane), reader.parts()[side].orientation, part.orientation);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", job.side_input_name(0), error.what()));
  }
  if (resamples) fill_nonfinite(job.backend(), plane.view());

  const Window canvas = whole_canvas(part);
  const auto fits = [&](const Window& window) {
    return plane.width() == window.width && plane.height() == window.height;
  };
  if (fits(canvas)) return plane;
  if (!fits(part.display)) {
    if (!resamples) {
      throw Error(fmt::format("{} has {}x{} pixels, and must have the image's {}x{}", job.side_input_name(0),
                              plane.width(), plane.height(), part.display.width, part.display.height));
    }
    plane = resample(job.backend(), plane, part.display.width, part.display.height);
  }
  return fits(canvas) ? std::move(plane) : extend(plane, part.display, canvas);
}

std::size_t SidePlane::bytes(batch::Job& job, int index) {
  const io::Part& part = job.input().parts()[index];
  const io::Reader& reader = job.side_input(0);
  const int side = matching_part(job, index);
  Shape shape = shape_of(reader.parts()[side], whole_canvas(reader.parts()[side]));
  ++shape.channels;
  const std::size_t canvas = shape_of(part, whole_canvas(part)).pixels() * sizeof(float);
  return shape.float_bytes() + reader.working_bytes(side, std::min(band_rows(shape), shape.height)) + canvas;
}

}  // namespace pyrblur::cli
