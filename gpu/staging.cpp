#include "gpu/staging.h"

#include <algorithm>
#include <cstring>

#include "core/parallel.h"

namespace pyrblur::gpu {
namespace {

Shape shape_of(const StagingBuffer& staging) {
  return {staging.size.x, staging.size.y, staging.packing.channels};
}

View floats_of(const StagingBuffer& staging) {
  return {reinterpret_cast<float*>(staging.pixels), shape_of(staging),
          (staging.row(1) - staging.row(0)) / std::ptrdiff_t{sizeof(float)}};
}

// Copies `count` channels of each pixel, from and to those that the views start at.
void copy_channels(ConstView from, View to, int count) {
  for_each_row(to.shape, [&](int y) {
    const float* source = from.row(y);
    float* target = to.row(y);
    if (from.shape.channels == to.shape.channels) {
      std::copy_n(source, to.shape.row_samples(), target);
      return;
    }
    for (int x = 0; x < to.shape.width; ++x)
      std::copy_n(source + x * from.shape.channels, count, target + x * to.shape.channels);
  });
}

}  // namespace

void fill_staging_buffer(const StagingBuffer& staging, RowSource& source, int band) {
  const Shape shape = shape_of(staging);
  const Range columns{0, shape.width};
  const bool is_stored = staging.packing.is_stored();
  for (int first = 0; first < shape.height; first += band) {
    const Range rows{first, std::min(first + band, shape.height)};
    source.hold(rows);
    for_each_run(shape, rows, [&](Range run) {
      // Mapped memory is slow to read, and a source may work in the memory that it is given.
      Scratch scratch(is_stored ? 0 : shape.row_samples());
      for (int y = run.first; y < run.last; ++y) {
        const void* row = is_stored ? static_cast<const void*>(source.stored(y, columns))
                                    : source.read(y, columns, scratch.data());
        std::memcpy(staging.row(y), row, staging.packing.row_bytes(shape.width));
      }
    });
  }
}

Pump start_copy_to_sink(StagingBuffer staging, RowSink& sink, int band) {
  return [staging = std::move(staging), &sink, band, rows = Range()]() mutable {
    const Shape shape = shape_of(staging);
    rows = {rows.last, std::min(rows.last + band, shape.height)};
    sink.begin(rows);
    for_each_run(shape, rows, [&](Range run) {
      const ViewSource floats(floats_of(staging));
      for (int y = run.first; y < run.last; ++y) {
        if (staging.packing.is_stored()) {
          std::memcpy(sink.stored_row(y), staging.row(y), staging.packing.row_bytes(shape.width));
        } else {
          sink.RowSink::copy(floats, y, {0, shape.width});
        }
      }
    });
    sink.end();
    return rows.last < shape.height;
  };
}

void run_on_views(Device& device, const Pipeline& pipeline, ConstView input, View output,
                  StageSeconds* seconds) {
  for (int left = input.shape.channels; left > 0; left -= kMostChannels) {
    const Packing packing{std::min(left, kMostChannels)};
    StagingBuffer staging = device.map(packing, pipeline.input);
    copy_channels(input, floats_of(staging), packing.channels);
    staging = device.run(pipeline, std::move(staging), packing, seconds);
    copy_channels(floats_of(staging), output, packing.channels);
    input.data += packing.channels;
    output.data += packing.channels;
  }
}

}  // namespace pyrblur::gpu
