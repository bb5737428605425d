#pragma once

#include "cli/io/output_part.h"
#include "cli/io/reader_state.h"

namespace pyrblur::io {

// Gives a part of an EXR output ZIP in place of a lossy compression that would alter the channels it copies.
void keep_copies_exact(Reader::State& source, OutputPart& output, std::vector<std::string>& warnings);

}  // namespace pyrblur::io
