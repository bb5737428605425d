#include "core/engine/work.h"

#include "core/engine/cpu/schedule.h"

namespace pyrblur {
namespace {

Cost cost_of(const Backend& backend, const Plan& plan, int channels) {
  const std::size_t bytes = Work::table_bytes(plan) + backend.working_bytes(plan, channels);
  const std::vector<cpu::PassSchedule> schedules = cpu::schedule(plan, channels, true, true);
  const Pass& first = plan.passes.front();
  const Shape input{first.x.input_length, first.y.input_length, channels};
  if (backend.streams(plan, channels))
    return {bytes, schedules.front().held_rows(), schedules.back().band_rows(), cpu::lead_rows(schedules)};
  // The backend has counted the copy of the source.
  return {bytes - input.float_bytes(), band_rows(input),
          std::max(band_rows(plan.output_shape(channels)), schedules.back().band_rows()), input.height, true};
}

}  // namespace

std::size_t Work::table_bytes(const Plan& plan) {
  std::size_t numbers = 0;
  for (const Pass& pass : plan.passes) {
    for (const AxisFilter* step : {&pass.x, &pass.y}) numbers += step->starts.size() + step->weights.size();
  }
  return 2 * numbers * sizeof(float);
}

Work Work::of_plan(Backend& backend, Plan plan) {
  const auto kept = std::make_shared<const Plan>(std::move(plan));
  return {kept,
          [&backend, kept](RowSource& source, RowSink& sink) { return backend.start(*kept, source, sink); },
          [&backend, kept](int channels) { return cost_of(backend, *kept, channels); }, &backend};
}

Work Work::of_image(Shape shape, std::function<std::size_t(Shape)> bytes, Draw draw) {
  const auto start = [draw = std::move(draw)](RowSource& source, RowSink& sink) -> Pump {
    return [draw, &source, &sink] {
      Image copy;
      draw(whole_of(source, copy), sink);
      return false;
    };
  };
  const auto cost = [shape, bytes = std::move(bytes)](int channels) {
    const int band = band_rows(shape.with_channels(channels));
    return Cost{bytes(shape.with_channels(channels)), band, band, shape.height, true};
  };
  return {nullptr, start, cost};
}

}  // namespace pyrblur
