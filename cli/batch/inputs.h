#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/batch/pipes.h"
#include "cli/batch/settings.h"

namespace pyrblur::cli::batch {

struct Input {
  std::string name;      // as the user would write it
  std::string relative;  // its place in an output folder
  std::optional<FileId> id;
  std::optional<int> frame;          // in a sequence or a stream
  std::optional<std::size_t> place;  // its position, if every shard sees the same list
  bool found_in_folder = false;
  std::shared_ptr<InputPipe> pipe;
  std::string problem;  // why it cannot be read, if that is known already

  // One file or pipe, whatever characters its name has.
  static Input named(const std::string& name);

  // A regular file with its content. Throws Error.
  std::filesystem::path file() const;
  // For messages.
  std::string label() const;
};

struct InputList {
  std::vector<Input> inputs;
  bool is_batch = false;  // the command line could have given several jobs, however many it did
};

// Expands folders, frame patterns and --files-from. `output_folders` are not searched. Throws UsageError, or
// Error if the folders hold no image.
InputList gather_inputs(const Settings& settings, const std::vector<std::string>& output_folders);

}  // namespace pyrblur::cli::batch
