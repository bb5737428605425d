#pragma once

#include "core/io/write/output_part.h"

namespace pyrblur::io {

// Copies to `output` the metadata of `input` that is still valid, in a form that the output's format can
// hold. Anything that is lost is reported in `warnings`.
void carry_metadata(const InputPart& input, const OutputTarget& target, OutputPart& output,
                    Warnings& warnings);

}  // namespace pyrblur::io
