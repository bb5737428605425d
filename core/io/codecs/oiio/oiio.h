#pragma once

#include <OpenImageIO/imageio.h>

#include "core/io/codecs/codec.h"
#include "core/io/codecs/remote/message.h"

// These declarations are internal to the OpenImageIO module. OpenImageIO's headers are slow to compile, so
// few files include this one.
namespace pyrblur::io {

// These two functions serialise and restore, for PackedDetails, the parts of an input's header that the
// writer of the same format needs.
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

// Returns the type in which to read and write the part's pixels. Only EXR mixes types or has 32-bit integers.
// Then the result is TypeUnknown, which transfers each channel in the file's own type.
inline OIIO::TypeDesc pixel_type_of(const Description& part) {
  const auto differs = [&](const StoredChannel& channel) {
    return channel.storage != part.channels[0].storage || channel.storage == Storage::u32;
  };
  return std::any_of(part.channels.begin(), part.channels.end(), differs)
             ? OIIO::TypeUnknown
             : OIIO::TypeDesc(oiio_type(part.channels[0].storage));
}

// Returns OpenImageIO's name for one of pyrblur's formats.
inline std::string plugin_name(std::string_view format) {
  return std::string(format == "avif" ? "heif" : format == "ppm" || format == "pgm" ? "pnm" : format);
}

// These two functions copy, from and to an ImageSpec, the text and numeric attributes that are meaningful
// outside the format they came from.
void take_attributes(const OIIO::ImageSpec& spec, Metadata& metadata);
void give_attributes(const Metadata& metadata, OIIO::ImageSpec& spec);

void blocks_to_attributes(Metadata& metadata);
void attributes_to_blocks(Metadata& metadata);

// Returns the first line of a library's message, without `path`, which the user may never have seen.
std::string tidy_message(std::string message, const std::string& path);

}  // namespace pyrblur::io
