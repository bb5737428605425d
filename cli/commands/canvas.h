#pragma once

#include "core/blur/blur.h"
#include "core/io/read/reader.h"

namespace pyrblur::cli {

// All that a part covers: the union of its data and display windows. Throws Error if that is too large.
Window whole_canvas(const io::Part& part);

// As much of the whole canvas as `spec` needs in order to give the same pixels.
Window blur_canvas(const io::Part& part, const BlurSpec& spec);

// The data window grown to hold the blur, within the whole canvas.
Window blurred_window(const io::Part& part, const BlurSpec& spec);

// The indices of the parts that have channels to process. A reader has at least one.
std::vector<int> picture_parts(const io::Reader& reader);
const io::Part& first_picture(const io::Reader& reader);

inline Shape shape_of(const io::Part& part, const Window& canvas) {
  return {canvas.width, canvas.height, static_cast<int>(part.channels.size())};
}

}  // namespace pyrblur::cli
