#pragma once

#include "cli/batch/plan.h"
#include "core/io/read/reader.h"

namespace pyrblur::cli::batch {

// The format of an output, if an option, its name or its command says. A file that kept its name keeps its
// format, whatever it is called.
const io::Format* asked_format(const Output& output, const Settings& settings, const Recipe& recipe);

// All that a job reads, with the headers read. Throws Error, which names any file but the first input.
struct OpenFiles {
  OpenFiles(const PlannedJob& job, const Settings& settings, const Recipe& recipe);

  std::unique_ptr<io::Reader> input;
  Files files;
  Warnings warnings;
  std::size_t header_bytes = 0;
};

}  // namespace pyrblur::cli::batch
