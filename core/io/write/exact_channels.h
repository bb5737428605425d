#pragma once

#include "core/io/read/stored_file.h"
#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Switches a part of an EXR output to ZIP, with a warning, if its lossy compression would alter the channels
// that are copied from the input.
void keep_copies_exact(StoredFile& source, OutputPart& output, Warnings& warnings);

}  // namespace pyrblur::io
