#pragma once

#include "cli/io/codec/codec.h"

// LogLuv TIFF holds high dynamic range, which OpenImageIO clips to 8 bits. These go to libtiff for floats.
namespace pyrblur::io {

struct LogLuvDetails : NativeDetails {
  int compression = 0;
};

// Null unless every page of the file is LogLuv in strips.
std::unique_ptr<Decoder> open_logluv(const std::string& path);

// Null unless the parts came from such a file, and nothing has been asked for that it cannot hold.
std::unique_ptr<Encoder> create_logluv(const EncodeRequest& request);

}  // namespace pyrblur::io
