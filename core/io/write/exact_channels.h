#pragma once

#include "core/io/read/reader_state.h"
#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Gives a part of an EXR output ZIP in place of a lossy compression that would alter the channels it copies.
void keep_copies_exact(Reader::State& source, OutputPart& output, std::vector<std::string>& warnings);

}  // namespace pyrblur::io
