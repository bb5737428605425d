#pragma once

#include <optional>

#include "core/io/read/reader.h"

namespace pyrblur::io {

// One part of an output, described by how it differs from the part it comes from.
struct PartLayout {
  int source_part = 0;
  Window canvas;                  // what the rows given to the sink cover
  Window data;                    // the part of the canvas to keep
  std::optional<Window> display;  // the source's, if not given
  // If given, the rows have these channels, of which "A" is alpha, and the part has no others. If not, they
  // have the source part's, and its data channels are copied bit for bit.
  std::optional<std::vector<std::string>> channels;
  std::optional<SampleType>
      depth;  // preferred to the source's, if the format has it and --depth is not given
  // Kept as "pyrblur:KEY" attributes, --strip or not, where the format can hold text.
  std::map<std::string, std::string> notes;
};

// Encodes an image, with the metadata of `source`. Failures throw Error with the cause.
class Writer {
 public:
  // Writes to `path`, a regular file that the caller publishes after finish() and removes on failure. The
  // format follows `options` and `name`, which is what the user called the output.
  Writer(const std::filesystem::path& path, const std::filesystem::path& name, Reader& source,
         std::vector<PartLayout> parts, const WriteOptions& options);
  ~Writer();

  // The leading parts that the format can hold. The loss of any others is a warning.
  int part_count() const;

  // Give each of those parts in order, in one of two ways: as linear, premultiplied rows of its canvas,
  RowSink& begin_part(int part);
  // or unprocessed, as for sigma 0 and parts that are all data; exact wherever the output's type allows.
  void copy_part(int part);

  void finish();
  std::vector<std::string> take_warnings();

  // The memory that the codec and its buffers need while a part is written in bands of `rows`.
  static std::size_t working_bytes(const std::filesystem::path& name, const Reader& source,
                                   const PartLayout& part, const WriteOptions& options, int rows);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace pyrblur::io
