#pragma once

#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Gives `output` the metadata of `input` that is still true, in a form that its format holds. What is lost is
// added to `warnings`.
void carry_metadata(const InputPart& input, const OutputTarget& target, OutputPart& output,
                    Warnings& warnings);

}  // namespace pyrblur::io
