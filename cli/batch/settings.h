#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "cli/args/options.h"
#include "cli/batch/shard.h"
#include "core/io/format_table.h"
#include "core/io/ocio/colour_config.h"
#include "core/io/options.h"
#include "gpu/backends.h"

namespace pyrblur::cli::batch {

// The file, batch and backend options that every image command shares.
struct Settings {
  // Declares the options. A command that has its own options for its outputs passes false for `with_output`,
  // and gets neither -o nor --in-place.
  void declare(Options& options, bool with_output = true);

  // Looks up the names of colour spaces. `config` is that of --ocio or $OCIO, if a step has opened it. Throws
  // UsageError.
  void settle_colour(std::shared_ptr<const io::ColourConfig> config);

  std::vector<std::string> inputs;
  std::string files_from;
  bool null_separated = false;
  bool recursive = false;
  std::optional<std::vector<int>> frames;

  std::string output;
  bool in_place = false;
  bool skip_existing = false;
  bool update = false;
  bool dry_run = false;
  bool json = false;
  Shard shard;

  io::ReadOptions read;
  bool refuses_nonfinite = false;
  const io::FileFormat* format = nullptr;  // This is the value of --format.
  std::string format_name;  // This is --format as typed, which may name a variant of the format.
  io::WriteOptions write;
  std::string input_space;  // The two spaces are kept as typed until settle_colour() looks them up.
  std::string output_space;
  std::string ocio;

  gpu::BackendChoice backend = gpu::BackendChoice::automatic;
  std::optional<int> device;
  std::optional<int> threads;
  std::optional<std::uint64_t> max_memory;
};

}  // namespace pyrblur::cli::batch
