#pragma once

#include "core/io/read/stored_file.h"
#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Gives a part of an EXR output ZIP in place of a lossy compression that would alter the channels it copies.
void keep_copies_exact(StoredFile& source, OutputPart& output, Warnings& warnings);

}  // namespace pyrblur::io
