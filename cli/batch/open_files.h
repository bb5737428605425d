#pragma once

#include "cli/batch/plan.h"
#include "core/io/read/reader.h"

namespace pyrblur::cli::batch {

// All that a job reads, with the headers read. Throws Error, which names any file but the first input.
struct OpenFiles {
  OpenFiles(const PlannedJob& job, const Settings& settings);

  std::unique_ptr<io::Reader> input;
  Files files;
  Warnings warnings;
  std::size_t header_bytes = 0;
};

}  // namespace pyrblur::cli::batch
