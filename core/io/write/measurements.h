#pragma once

#include "core/io/read/stored_file.h"
#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Chooses the scale and offset of the outputs' samples, so that physical values survive a change of depth,
// and chooses the value that marks missing samples. Fitting the values into fewer bits requires a pass over
// all the pixels.
void keep_measurements(StoredFile& source, const OutputTarget& target, std::vector<OutputPart>& outputs,
                       Warnings& warnings);

}  // namespace pyrblur::io
