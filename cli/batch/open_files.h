#pragma once

#include "cli/batch/plan.h"
#include "core/io/read/reader.h"

namespace pyrblur::cli::batch {

// Returns the format that --format, the output's extension or the command's default asks for, or null if none
// does. An unknown extension is not an error here, so an output that kept its input's name can keep the
// input's format.
const io::FileFormat* asked_format(const Output& output, const Settings& settings, const Recipe& recipe);

// Opens all the files that a job reads, and reads their headers. The constructor throws Error, whose message
// names the file unless it is the first input.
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
