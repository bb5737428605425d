#pragma once

#include "core/io/read/input_part.h"
#include "core/io/read/open.h"
#include "core/io/row_batches.h"

namespace pyrblur::io {

struct Reader::State {
  DecoderFactory make_decoder;
  const Format* format = nullptr;
  bool nonfinite_is_error = false;
  std::vector<InputPart> inputs;
  std::vector<Part> parts;
  std::vector<std::string> warnings;
  // A writer that copies channels reads the part alongside the blur, so there may be two.
  std::vector<std::shared_ptr<Decoder>> decoders;

  std::unique_ptr<RowsIn> rows_of(int part);
  // For a part that is copied, whose pixels nothing else looks at.
  void enforce_finite(int part);
  std::size_t working_bytes(int part, int rows) const;
};

}  // namespace pyrblur::io
