#pragma once

#include "core/io/read/input_part.h"
#include "core/io/read/open.h"
#include "core/io/row_batches.h"

namespace pyrblur::io {

// An open image file, which gives access to its samples as they are stored. A Reader converts the samples to
// pictures, and a Writer copies from here whatever is not processed.
class StoredFile {
 public:
  StoredFile(const std::filesystem::path& path, const ReadOptions& options);

  const FileFormat& format() const { return format_; }
  const std::vector<InputPart>& parts() const { return parts_; }
  // Returns the warnings so far. Decoding may add warnings, so no thread may be reading rows during this
  // call.
  Warnings warnings() const;

  // Returns the rows of a part. Each call starts at the top, with a decoder that nothing else is using.
  std::unique_ptr<RowsIn> rows_of(int part);
  // Returns the memory that the codec and its buffers need while `rows` rows of a part are held.
  std::size_t working_bytes(int part, int rows) const;
  // Returns the memory that the descriptions of the parts take, here and in each output.
  std::size_t header_bytes() const;

 private:
  const FileFormat& format_;
  DecoderFactory make_decoder_;
  std::vector<std::shared_ptr<Decoder>> decoders_;
  std::vector<InputPart> parts_;
  Warnings warnings_;
};

}  // namespace pyrblur::io
