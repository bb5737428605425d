#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/image/convert.h"

namespace pyrblur::io {

// The capabilities of a file format, as bits of FileFormat::traits. A "direct" format is one that is read and
// written without OpenImageIO.
enum Trait : std::uint64_t {
  kDirect = 1ULL << 0,    // The format is read and written without OpenImageIO.
  kStreams = 1ULL << 1,   // The format can be written without holding the whole image.
  kParallel = 1ULL << 2,  // The codec uses all threads by itself.
  kLossy = 1ULL << 3,     // The encoder takes a quality setting.

  kU8 = 1ULL << 4,
  kU16 = 1ULL << 5,
  kHalf = 1ULL << 6,
  kFloat = 1ULL << 7,

  kGrey = 1ULL << 8,
  kGreyAlpha = 1ULL << 9,
  kRgb = 1ULL << 10,
  kRgba = 1ULL << 11,
  kExtraChannels = 1ULL << 12,
  kLayers = 1ULL << 13,  // The format holds named channels of mixed types, and a data window.
  kPremultiplied = 1ULL << 14,

  kPages = 1ULL << 15,
  kAnimation = 1ULL << 16,  // The format holds a series of frames that all have one size.

  kIcc = 1ULL << 17,
  kBlocks = 1ULL << 18,        // The format holds EXIF, XMP and IPTC blocks verbatim.
  kAttributes = 1ULL << 19,    // The format holds metadata as named values.
  kOrientation = 1ULL << 20,   // The format has an orientation tag that its readers honour.
  kAnyAttribute = 1ULL << 21,  // The format holds named values under any name.

  kWrittenDirectly = 1ULL << 22,  // The format is written directly, although OpenImageIO reads it.
  kSequence = 1ULL << 23,         // Concatenated files of this format can be split apart again.
  kEndless = 1ULL << 24,  // Concatenated files cannot be split, and nothing says where the first ends.
  kNetpbm = 1ULL << 25,
  kVideo = 1ULL << 26,      // The format is read when a file is named, but skipped in a folder search.
  kOwnModule = 1ULL << 27,  // The format is direct, in a module that loads no other format's libraries.
  kPrimaries = 1ULL << 28,  // The format can declare primaries without an ICC profile.
  kOwnWorker = 1ULL << 29,  // The format is direct, and its library runs in a worker process.
  kCicp = 1ULL << 30,  // The format can declare colour spaces, including PQ and HLG, by CICP code points.

  kAnyBits = 1ULL << 31,      // Integer samples may have any number of bits, so an input's 10 or 12 are kept.
  kVideoBits = 1ULL << 32,    // Samples of more than 8 bits have 10 or 12.
  kLinearWords = 1ULL << 33,  // Samples of more than 8 bits are always taken as linear.
  kEitherAlpha = 1ULL << 34,  // The file says whether its colour is premultiplied by alpha.
  kPremultipliedFloats = 1ULL << 35,  // By custom, float samples are premultiplied and integers are not.
};

// Describes a file format, and what it can hold when pyrblur writes it.
struct FileFormat {
  std::string_view name;        // This is OpenImageIO's name for the format.
  std::string_view label;       // Messages use this name.
  std::string_view extensions;  // The extensions are separated by spaces, with the usual one first.
  std::uint64_t traits = 0;
  std::string_view compressions;  // The names of the compressions are separated by spaces.
  int longest_side = kMaxSide;

  bool has(std::uint64_t any_of) const { return (traits & any_of) != 0; }
  bool holds(SampleType type) const { return has(kU8 << static_cast<int>(type)); }
  bool is_writable() const { return has(kU8 | kU16 | kHalf | kFloat); }
  std::string extension() const { return std::string(extensions.substr(0, extensions.find(' '))); }
};

// Finds a format by its name or extension, in any letter case, with or without the dot. Returns null if there
// is no such format.
const FileFormat* find_format(std::string_view name);

// Returns the variant of `format` that OpenImageIO reads and writes. Returns `format` itself if it already
// goes through OpenImageIO, or if OpenImageIO cannot handle it.
const FileFormat& through_oiio(const FileFormat& format);
// Returns a generic format that stands for any other file type that an OpenImageIO plug-in handles.
const FileFormat& plug_in_format();

// Lists the usual extension of each writable format, for use in messages.
std::string writable_extensions();

}  // namespace pyrblur::io
