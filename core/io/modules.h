#pragma once

#include "core/io/codecs/codec.h"
#include "core/io/format_table.h"
#include "core/io/ocio/colour_config.h"

// The modules are loaded on first use, from beside the program or library that holds this code or from its
// library folder, and stay loaded.
namespace pyrblur::io {

const DirectModule& direct_module();
const GeneralModule& general_module();

const CodecModule& module_for(const Format& format);

// Throws UsageError if `path` is not an OpenColorIO config.
std::shared_ptr<const ColourConfig> open_colour_config(const std::string& path);

}  // namespace pyrblur::io
