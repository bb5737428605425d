#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/backend.h"
#include "core/io/write/writer.h"

namespace pyrblur::cli::batch {

// One file that a job writes.
struct Output {
  int target = 0;  // index into Recipe::targets
  int size = 0;    // index into Recipe::sizes
  int level = 0;
  std::string name;
  bool operator==(const Output&) const = default;
};

// An io::Writer whose rows count as progress, and whose file appears once the whole job has succeeded.
class OutputFile {
 public:
  virtual ~OutputFile() = default;
  virtual int part_count() const = 0;
  virtual RowSink& begin_part(int part) = 0;
  virtual void copy_part(int part) = 0;
  // Frees the codec's memory early. The end of the job does this for the files still open.
  virtual void finish() = 0;
};

// One input and its outputs, as a command sees them.
class Job {
 public:
  virtual ~Job() = default;

  // There are several inputs only under Recipe::merges_inputs.
  virtual int input_count() const = 0;
  virtual io::Reader& input(int index = 0) = 0;
  virtual const std::string& input_name(int index = 0) const = 0;
  // Those of Recipe::side_inputs that have a value. Integer pixels are read as stored, with no curve, and
  // --channels does not apply.
  virtual io::Reader& side_input(int index) = 0;
  virtual const std::string& side_input_name(int index) const = 0;

  // Ordered by size, level and target. Never empty, but --skip-existing leaves out those that exist.
  virtual std::span<const Output> outputs() const = 0;
  // The usual extension of the format that an output is written in.
  virtual std::string format_of(const Output& output) = 0;

  virtual Backend& backend() = 0;

  // States the most memory that the job will need, codecs included, and waits until the run can spare it.
  // Throws Error, with the need and the limit, if it passes --max-memory. Call it before holding any pixels
  // and before write(). A second call replaces the first.
  virtual void reserve(std::size_t bytes) = 0;
  virtual bool can_reserve(std::size_t bytes) const = 0;
  // What the first input's codec and one output's need for a part that is written in bands of `rows`.
  std::size_t reader_bytes(int part, int rows) { return input().working_bytes(part, rows); }
  virtual std::size_t writer_bytes(const Output& output, const io::PartLayout& part, int rows) = 0;

  // Reader::stream and Reader::read of the first input, counted as progress.
  virtual std::unique_ptr<RowSource> stream(int part, Window canvas) = 0;
  virtual Image read(int part, Window canvas) = 0;

  // Opens an output, with the metadata of the first input. Several may be open at once.
  virtual OutputFile& write(const Output& output, std::vector<io::PartLayout> parts) = 0;
  // Drops all that was written, so that the job can start over.
  virtual void discard_outputs() = 0;

  // Reported with the input's name. The readers' and writers' own warnings are collected without this.
  virtual void warn(std::string message) = 0;
};

}  // namespace pyrblur::cli::batch
