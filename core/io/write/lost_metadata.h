#pragma once

#include "core/io/write/output_part.h"

// These functions decide which attributes matter, and which metadata an output will lack.
namespace pyrblur::io {

// These two functions recognise the attributes that EXIF or IPTC has a field for, and that no writer adds by
// itself.
bool is_camera_attribute(std::string_view name);
bool is_standard_attribute(std::string_view name);

// Returns the names of the metadata in `source` that the output cannot keep, for use in a warning. Metadata
// that writers add to every file does not count as lost.
std::vector<std::string> lost_metadata(const Metadata& source, const OutputTarget& target);

}  // namespace pyrblur::io
