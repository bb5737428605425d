#include "core/ops/blur/strips.h"

#include <array>
#include <vector>

#include "core/image/edge.h"
#include "core/parallel.h"

namespace pyrblur {

void filter_in_strips(View image, Axis axis, int margin, const std::function<void(float* strip)>& filter) {
  const Shape& shape = image.shape;
  const int length = axis == Axis::x ? shape.width : shape.height;
  const int lines = (axis == Axis::x ? shape.height : shape.width) * shape.channels;
  const std::ptrdiff_t step = axis == Axis::x ? shape.channels : image.stride;

  parallel_for(ceil_div(lines, kStripLines), [&](int index) {
    const int count = std::min(kStripLines, lines - index * kStripLines);
    std::array<float*, kStripLines> starts{};
    for (int k = 0; k < count; ++k) {
      const int line = index * kStripLines + k;
      starts[k] =
          axis == Axis::x ? image.row(line / shape.channels) + line % shape.channels : image.data + line;
    }

    std::vector<float> buffer(static_cast<std::size_t>(length + 2 * margin) * kStripLines);
    float* const strip = buffer.data() + static_cast<std::ptrdiff_t>(margin) * kStripLines;
    for (std::ptrdiff_t i = 0; i < length; ++i) {
      for (int k = 0; k < count; ++k) strip[i * kStripLines + k] = starts[k][i * step];
    }
    filter(strip);
    for (std::ptrdiff_t i = 0; i < length; ++i) {
      for (int k = 0; k < count; ++k) starts[k][i * step] = strip[i * kStripLines + k];
    }
  });
}

}  // namespace pyrblur
