#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "cli/batch/pipes.h"
#include "cli/batch/settings.h"

namespace pyrblur::cli::batch {

struct Input {
  std::string name;      // This is the name as the user would write it.
  std::string relative;  // This is the relative path that the result gets in an output folder.
  std::optional<FileId> id;
  std::optional<int> frame;  // This is the frame number in a sequence or a stream.
  // This is the position in the input list, if every shard sees the same list.
  std::optional<std::size_t> place;
  bool found_in_folder = false;
  std::shared_ptr<InputPipe> pipe;
  std::string problem;  // This says why the input cannot be read, if that is already known.

  // Makes the input for one file or pipe. No character of `name` is treated as a pattern.
  static Input named(const std::string& name);

  // Returns the path of a regular file that holds the input's content. A pipe is first copied to a temporary
  // file. Throws Error.
  std::filesystem::path file() const;
  // Returns the name to use in messages.
  std::string label() const;
};

struct InputList {
  std::vector<Input> inputs;
  bool is_batch = false;  // The command line could have produced several jobs, even if it produced only one.
};

// Lists the inputs, expanding folders, frame patterns and --files-from. `output_folders` are not searched.
// Throws UsageError, or Error if the folders hold no image.
InputList gather_inputs(const Settings& settings, const std::vector<std::string>& output_folders);

}  // namespace pyrblur::cli::batch
