#include "cli/commands/side_plane.h"

#include <fmt/core.h>

#include "cli/commands/canvas.h"
#include "core/adaptors.h"
#include "core/effects/coarse_grid.h"
#include "core/effects/fill.h"
#include "core/effects/layer.h"
#include "core/orientation.h"

namespace pyrblur::cli {
namespace {

Image read_stored(io::Reader& reader, const std::string& preferred_channel) {
  const std::vector<io::Part>& parts = reader.parts();
  for (int index = 0; index < static_cast<int>(parts.size()); ++index) {
    if (parts[index].has_channel(preferred_channel))
      return reader.read_channel(index, preferred_channel, whole_canvas(parts[index]));
  }
  const auto first =
      std::find_if(parts.begin(), parts.end(), [](const io::Part& part) { return !part.channels.empty(); });
  const Image pixels = reader.read(static_cast<int>(first - parts.begin()), whole_canvas(*first));
  const Layer& layer = first->layers.front();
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
Image extend(const Image& plane, const io::Window& window, const io::Window& canvas) {
  return compute_image({canvas.width, canvas.height, 1}, [&](int y, Range, float* row) {
    const float* source = plane.row(source_index(canvas.y + y - window.y, window.height, Edge::clamp));
    for (int x = 0; x < canvas.width; ++x)
      row[x] = source[source_index(canvas.x + x - window.x, window.width, Edge::clamp)];
  });
}

}  // namespace

Image SidePlane::read(batch::Job& job, const io::Part& part) const {
  io::Reader& reader = job.side_input(0);
  Image plane;
  try {
    plane = reorient(read_stored(reader, preferred_channel), reader.parts().front().orientation,
                     part.orientation);
  } catch (const Error& error) {
    throw Error(fmt::format("{}: {}", job.side_input_name(0), error.what()));
  }
  if (resamples) fill_nonfinite(job.backend(), plane.view());

  const io::Window canvas = whole_canvas(part);
  const auto fits = [&](const io::Window& window) {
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

std::size_t SidePlane::bytes(batch::Job& job, const io::Part& part) {
  const io::Reader& reader = job.side_input(0);
  const io::Part& side = reader.parts().front();
  Shape shape = shape_of(side, whole_canvas(side));
  ++shape.channels;
  const std::size_t canvas = shape_of(part, whole_canvas(part)).pixels() * sizeof(float);
  return shape.float_bytes() + reader.working_bytes(0, std::min(band_rows(shape), shape.height)) + canvas;
}

}  // namespace pyrblur::cli
