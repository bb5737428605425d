#pragma once

#include "gpu/device.h"

// These functions copy pixels into and out of staging buffers. None of them holds the device's lock while it
// touches pixels.
namespace pyrblur::gpu {

// Reads all of `source` into the buffer, `band` rows at a time.
void fill_staging_buffer(const StagingBuffer& staging, RowSource& source, int band);
// Returns a pump that writes the buffer to `sink`, `band` rows on each call.
Pump start_copy_to_sink(StagingBuffer staging, RowSink& sink, int band);

// Runs a pipeline on floats with any number of channels. If it throws, part of `output` may be written.
void run_on_views(Device& device, const Pipeline& pipeline, ConstView input, View output,
                  StageSeconds* seconds = nullptr);

}  // namespace pyrblur::gpu
