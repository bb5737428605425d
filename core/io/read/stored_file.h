#pragma once

#include "core/io/read/input_part.h"
#include "core/io/read/open.h"
#include "core/io/row_batches.h"

namespace pyrblur::io {

// An open image file, with its samples as they are stored. A Reader makes pictures of them, and a Writer
// takes from here whatever is not processed.
class StoredFile {
 public:
  StoredFile(const std::filesystem::path& path, const ReadOptions& options);

  const Format& format() const { return format_; }
  const std::vector<InputPart>& parts() const { return parts_; }
  // Decoding may add to them, so nothing may be reading rows.
  Warnings warnings() const;

  // Each call starts at the top, with a decoder that is not in use.
  std::unique_ptr<RowsIn> rows_of(int part);
  // The memory that the codec and its buffers need while `rows` rows of a part are held.
  std::size_t working_bytes(int part, int rows) const;
  // The memory that describing the parts takes, here and in each output.
  std::size_t header_bytes() const;

 private:
  const Format& format_;
  DecoderFactory make_decoder_;
  std::vector<std::shared_ptr<Decoder>> decoders_;
  std::vector<InputPart> parts_;
  Warnings warnings_;
};

}  // namespace pyrblur::io
