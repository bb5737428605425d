#pragma once

#include "core/io/read/stored_file.h"
#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Settles what the outputs' samples stand for, so that physical values survive a change of depth, and what
// marks those that hold no data. Fitting them into fewer bits takes a look at all the pixels.
void keep_measurements(StoredFile& source, const OutputTarget& target, std::vector<OutputPart>& outputs,
                       Warnings& warnings);

}  // namespace pyrblur::io
