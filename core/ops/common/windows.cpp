#include "core/ops/common/windows.h"

#include "core/engine/plan/combine.h"
#include "core/image/adaptors.h"
#include "core/parallel.h"

namespace pyrblur {

void run_in_window(Backend& backend, const Plan& plan, RowSource&& source, PerAxis<Range> area,
                   RowSink& sink) {
  const Plan cut = cropped(plan, area);
  CroppedSource part(source, area.x, area.y);
  backend.run(cut, part, sink);
}

void write_windows(Shape shape, const std::function<Image(Range, Range)>& render, RowSink& sink) {
  const int across = ceil_div(shape.width, kWindowSide);
  const int band = sink.streams() ? kWindowSide : shape.height;
  for (int top = 0; top < shape.height; top += band) {
    const int bottom = std::min(top + band, shape.height);
    sink.begin({top, bottom});
    parallel_for(across * ceil_div(bottom - top, kWindowSide), [&](int index) {
      const int x = index % across * kWindowSide;
      const int y = top + index / across * kWindowSide;
      const Range columns{x, std::min(x + kWindowSide, shape.width)};
      Image window = render(columns, {y, std::min(y + kWindowSide, bottom)});
      for (int row = 0; row < window.height(); ++row) sink.write(y + row, columns, window.row(row));
    });
    sink.end();
  }
}

}  // namespace pyrblur
