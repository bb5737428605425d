#pragma once

#include <OpenImageIO/imageio.h>

#include "core/io/codecs/codec.h"
#include "core/io/codecs/remote/message.h"

// Shared within the module. OpenImageIO's headers are slow to compile, so few files include this one.
namespace pyrblur::io {

// What a writer needs of the header that its format's reader saw, as PackedDetails holds it.
Bytes pack_spec(const OIIO::ImageSpec& spec);
OIIO::ImageSpec unpack_spec(const Bytes& bytes);

std::unique_ptr<Decoder> open_with_oiio(const DecodeRequest& request);
std::unique_ptr<Encoder> create_with_oiio(EncodeRequest request);

inline OIIO::TypeDesc::BASETYPE oiio_type(Storage storage) {
  using OIIO::TypeDesc;
  constexpr TypeDesc::BASETYPE kTypes[] = {TypeDesc::UINT8, TypeDesc::UINT16, TypeDesc::HALF,
                                           TypeDesc::FLOAT};
  return kTypes[static_cast<int>(to_sample_type(storage))];
}

// For reading and writing pixels. Only EXR mixes types, and then they pass as the file has them.
inline OIIO::TypeDesc pixel_type_of(const Description& part) {
  const auto differs = [&](const StoredChannel& channel) {
    return channel.storage != part.channels[0].storage || channel.storage == Storage::u32;
  };
  return std::any_of(part.channels.begin(), part.channels.end(), differs)
             ? OIIO::TypeUnknown
             : OIIO::TypeDesc(oiio_type(part.channels[0].storage));
}

// OpenImageIO's name for one of our formats.
inline std::string plugin_name(std::string_view format) {
  return std::string(format == "avif" ? "heif" : format == "ppm" || format == "pgm" ? "pnm" : format);
}

// Text and numbers that mean something outside the format they came from.
void take_attributes(const OIIO::ImageSpec& spec, Metadata& metadata);
void give_attributes(const Metadata& metadata, OIIO::ImageSpec& spec);

void blocks_to_attributes(Metadata& metadata);
void attributes_to_blocks(Metadata& metadata);

// The first line of a library's message, without the name of a file that the user may never have seen.
std::string tidy_message(std::string message, const std::string& path);

}  // namespace pyrblur::io
