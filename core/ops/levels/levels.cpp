#include "core/ops/levels/levels.h"

#include "core/engine/plan/stencil.h"
#include "core/image/adaptors.h"

namespace pyrblur {
namespace {

Footprint quadratic() { return Footprint::of({1.0 / 8, 3.0 / 8, 3.0 / 8, 1.0 / 8}); }

Plan resampling(const Stencil& stencil, Shape from, Shape to) {
  return {{{stencil.place({{0, from.width}, Edge::mirror}, {0, to.width}),
            stencil.place({{0, from.height}, Edge::mirror}, {0, to.height})}}};
}

}  // namespace

Shape next_level(Shape shape) {
  return {ceil_div(shape.width, 2), ceil_div(shape.height, 2), shape.channels};
}

int level_count(Shape shape) { return shape.pixels() == 1 ? 1 : 1 + level_count(next_level(shape)); }

Plan level_reduction(Shape fine) {
  return resampling(Stencil::reduction(quadratic()), fine, next_level(fine));
}

Plan level_expansion(Shape fine) {
  return resampling(Stencil::expansion(quadratic()), next_level(fine), fine);
}

std::vector<Image> reduced_levels(Backend& backend, RowSource& source, int count) {
  std::vector<Image> levels;
  if (count < 2) return levels;
  levels.push_back(backend.apply(level_reduction(source.shape()), source));
  for (int level = 2; level < count; ++level)
    levels.push_back(backend.apply(level_reduction(levels.back().shape()), levels.back()));
  return levels;
}

void add_expanded(Backend& backend, ConstView fine, float sign, ConstView coarse, RowSink& sink) {
  ViewSource source(coarse);
  FunctionSink add(
      [&](int y, Range columns, float* pixels) {
        const float* own = fine.pixel(columns.first, y);
        for (int at = 0; at < columns.size() * fine.shape.channels; ++at)
          pixels[at] = own[at] + sign * pixels[at];
        sink.write(y, columns, pixels);
      },
      &sink);
  backend.run(level_expansion(fine.shape), source, add);
}

void collapse(Backend& backend, ConstView finest, std::vector<Image> coarser, RowSink& sink) {
  if (coarser.empty()) return write_all(finest, sink);
  for (; coarser.size() > 1; coarser.pop_back()) {
    Image& fine = coarser[coarser.size() - 2];
    ViewSink in_place(fine.view());
    add_expanded(backend, fine, 1, coarser.back(), in_place);
  }
  add_expanded(backend, finest, 1, coarser[0], sink);
}

std::size_t levels_bytes(Backend& backend, Shape shape) {
  std::size_t bytes = std::max(backend.working_bytes(level_reduction(shape), shape.channels),
                               backend.working_bytes(level_expansion(shape), shape.channels));
  while (shape.pixels() > 1) {
    shape = next_level(shape);
    bytes += shape.float_bytes();
  }
  return bytes;
}

}  // namespace pyrblur
