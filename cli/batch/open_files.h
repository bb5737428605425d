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

  // Returns the job for the operations. `pictures` is `input`, or something that reads from it.
  ops::Job job(PictureInput& pictures, Backend& backend, ops::JobHost& host, const Settings& settings) const;

  std::unique_ptr<io::Reader> input;
  std::vector<ops::SideInput> merged;  // These are the inputs after the first.
  std::vector<ops::SideInput>
      images;  // These are Recipe::side_inputs. Their integers are read as they are stored.
  Warnings warnings;
  std::size_t header_bytes = 0;
};

}  // namespace pyrblur::cli::batch
