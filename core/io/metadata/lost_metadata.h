#pragma once

#include "core/io/write/output_part.h"

// Which attributes matter, and which metadata an output will lack.
namespace pyrblur::io {

// Those that EXIF or IPTC has a place for, and that no writer adds by itself.
bool is_camera_attribute(std::string_view name);
bool is_standard_attribute(std::string_view name);

// Names for a message. What writers add to every file is no loss.
std::vector<std::string> lost_metadata(const Metadata& source, const OutputTarget& target);

}  // namespace pyrblur::io
