#pragma once

#include "gpu/device.h"

// Ways into parcels and out of them. None holds the device's lock while it touches pixels.
namespace pyrblur::gpu {

// Reads all of a source, `band` rows at a time.
void fill_staging_buffer(const StagingBuffer& staging, RowSource& source, int band);
// Each call writes `band` rows.
Pump start_copy_to_sink(StagingBuffer staging, RowSink& sink, int band);

// Runs a pipeline on floats with any number of channels. If it throws, part of `output` may be written.
void run_on_views(Device& device, const Pipeline& pipeline, ConstView input, View output,
                  StageSeconds* seconds = nullptr);

}  // namespace pyrblur::gpu
