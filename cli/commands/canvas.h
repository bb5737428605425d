#pragma once

#include "cli/io/reader.h"
#include "core/blur.h"

namespace pyrblur::cli {

// All that a part covers: the union of its data and display windows. Throws Error if that is too large.
io::Window whole_canvas(const io::Part& part);

// As much of the whole canvas as `spec` needs in order to give the same pixels.
io::Window blur_canvas(const io::Part& part, const BlurSpec& spec);

// The data window grown to hold the blur, within the whole canvas.
io::Window blurred_window(const io::Part& part, const BlurSpec& spec);

io::Window bounding_window(const io::Window& a, const io::Window& b);

// The indices of the parts that have channels to process. A reader has at least one.
std::vector<int> picture_parts(const io::Reader& reader);
const io::Part& first_picture(const io::Reader& reader);

inline Shape shape_of(const io::Part& part, const io::Window& canvas) {
  return {canvas.width, canvas.height, static_cast<int>(part.channels.size())};
}

}  // namespace pyrblur::cli
