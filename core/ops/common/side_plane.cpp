#include "core/ops/common/side_plane.h"

#include "core/image/adaptors.h"
#include "core/image/orientation.h"
#include "core/ops/common/coarse_grid.h"
#include "core/ops/common/luminance.h"
#include "core/ops/fill/inpaint.h"
#include "core/ops/invalid_samples.h"

namespace pyrblur::ops {
namespace {

int matching_part(const PictureInput& side, const Context& context) {
  const std::vector<int> theirs = side.picture_parts();
  if (theirs.size() == 1) return theirs[0];
  const std::vector<int> ours = context.job.input.picture_parts();
  return theirs.at(
      theirs.size() == ours.size() ? std::find(ours.begin(), ours.end(), context.part) - ours.begin() : 0);
}

PerAxis<int> displayed_size(const Window& window, int orientation) {
  return to_stored_axes<int>({window.width, window.height}, orientation);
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

Image read_side_input(const SideInput& side, int part, const Job& job, std::string_view treatment) {
  const Picture& picture = side.input->parts()[part];
  Image pixels;
  try {
    pixels = read_all(*side.input->open(part, picture.canvas()));
  } catch (const Error& error) {
    throw error.about(side.name);
  }
  if (picture.is_float) report_nonfinite(job, pixels, treatment, side.name);
  return pixels;
}

Image luminance_plane(ConstView pixels, const Layer& layer) {
  return compute_image(pixels.shape.with_channels(1), [&](int y, Range columns, float* row) {
    luminance_row(pixels.row(y), columns.size(), pixels.shape.channels, layer, row);
    for (int x = 0; x < columns.size(); ++x) {
      const float* pixel = pixels.pixel(x, y);
      const float grey = pixel[layer.colour[0]];
      if (std::all_of(layer.colour.begin(), layer.colour.end(),
                      [&](int channel) { return pixel[channel] == grey; }))
        row[x] = grey;
    }
  });
}

SidePlane::SidePlane(SideInput side, Picture picture, const Context& context)
    : side_(std::move(side)),
      picture_(std::move(picture)),
      job_(context.job),
      part_(matching_part(*side_.input, context)) {}

PerAxis<int> SidePlane::size() const { return displayed_size(own().canvas(), own().orientation); }
PerAxis<int> SidePlane::picture_size() const {
  return displayed_size(picture_.display, picture_.orientation);
}

bool SidePlane::has_same_size() const {
  return size() == picture_size() || size() == displayed_size(picture_.canvas(), picture_.orientation);
}

bool SidePlane::has_same_shape() const {
  const PerAxis<int> a = size();
  const PerAxis<int> b = picture_size();
  return has_same_size() || std::abs(1.0 * a.x * b.y - 1.0 * a.y * b.x) < std::max({a.x, a.y, b.x, b.y});
}

Image SidePlane::read(const Read& read_plane) const {
  Image plane = read_plane ? read_plane(side_, part_, job_)
                           : luminance_plane(read_side_input(side_, part_, job_), own().layers.front());
  plane = reorient(std::move(plane), own().orientation, picture_.orientation);
  if (!has_same_size()) {
    fill_nonfinite(plane.view());
    plane = resample(job_.backend, plane, picture_.display.width, picture_.display.height);
  }
  const Window canvas = picture_.canvas();
  return plane.shape() == Shape{canvas.width, canvas.height, 1} ? std::move(plane)
                                                                : extend(plane, picture_.display, canvas);
}

std::size_t SidePlane::bytes() const {
  const Shape shape = own().shape(own().canvas());
  const Shape plane = picture_.shape(picture_.canvas()).with_channels(1);
  const std::size_t resampling =
      has_same_size() ? 0
                      : kMostTableBytesPerPixel * (shape.width + shape.height + plane.width + plane.height) +
                            backend_bytes(job_.backend, plane);
  // Turned, a flat picture may take far more than it did.
  const std::size_t turned =
      own().orientation == picture_.orientation ? 0 : Shape{shape.height, shape.width, 1}.float_bytes();
  // The file's own pixels are freed before NaN in the plane is filled in.
  const std::size_t filling =
      own().is_float ? std::max(fill_nonfinite_bytes(shape), fill_nonfinite_bytes(plane)) : 0;
  return std::max(shape.float_bytes(), filling) + shape.with_channels(1).float_bytes() + turned +
         side_.input->working_bytes(part_, band_rows(shape)) + resampling +
         (shape.with_channels(1) == plane ? 0 : 2 * plane.float_bytes());
}

}  // namespace pyrblur::ops
