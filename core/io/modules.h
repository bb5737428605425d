#pragma once

#include "core/io/codecs/codec.h"
#include "core/io/format_table.h"
#include "core/io/ocio/colour_config.h"

// The codec modules are loaded on first use and stay loaded. They are looked for beside the program or
// library that contains this code, and in its library folder.
namespace pyrblur::io {

const DirectModule& direct_module();
const GeneralModule& general_module();

// Returns the module that handles `format`.
const CodecModule& module_for(const FileFormat& format);

// Loads an OpenColorIO config. Throws UsageError if `path` is not one.
std::shared_ptr<const ColourConfig> open_colour_config(const std::string& path);

}  // namespace pyrblur::io
