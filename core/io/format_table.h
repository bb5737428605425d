#pragma once

#include <string>
#include <string_view>

#include "core/image/convert.h"

namespace pyrblur::io {

// The capabilities of a file format, as bits of Format::traits. A "direct" format is one that is read and
// written without OpenImageIO.
enum Trait : unsigned {
  kDirect = 1U << 0,    // The format is read and written without OpenImageIO.
  kStreams = 1U << 1,   // The format can be written without holding the whole image.
  kParallel = 1U << 2,  // The codec uses all threads by itself.
  kLossy = 1U << 3,     // The encoder takes a quality setting.

  kU8 = 1U << 4,
  kU16 = 1U << 5,
  kHalf = 1U << 6,
  kFloat = 1U << 7,

  kGrey = 1U << 8,
  kGreyAlpha = 1U << 9,
  kRgb = 1U << 10,
  kRgba = 1U << 11,
  kExtraChannels = 1U << 12,
  kLayers = 1U << 13,  // The format holds named channels of mixed types, and a data window.
  kPremultiplied = 1U << 14,

  kPages = 1U << 15,
  kAnimation = 1U << 16,  // The format holds a series of frames that all have one size.

  kIcc = 1U << 17,
  kBlocks = 1U << 18,        // The format holds EXIF, XMP and IPTC blocks verbatim.
  kAttributes = 1U << 19,    // The format holds metadata as named values.
  kOrientation = 1U << 20,   // The format has an orientation tag that its readers honour.
  kAnyAttribute = 1U << 21,  // The format holds named values under any name.

  kWrittenDirectly = 1U << 22,  // The format is written directly, although OpenImageIO reads it.
  kSequence = 1U << 23,         // Concatenated files of this format can be split apart again.
  kEndless = 1U << 24,          // Concatenated files cannot be split, and nothing says where the first ends.
  kNetpbm = 1U << 25,
  kVideo = 1U << 26,      // The format is read when a file is named, but skipped in a folder search.
  kOwnModule = 1U << 27,  // The format is direct, in a module that loads no other format's libraries.
  kPrimaries = 1U << 28,  // The format can declare primaries without an ICC profile.
  kOwnWorker = 1U << 29,  // The format is direct, and its library runs in a worker process.
  kCicp = 1U << 30,       // The format can declare colour spaces, including PQ and HLG, by CICP code points.
};

// Describes a file format, and what it can hold when pyrblur writes it.
struct Format {
  std::string_view name;        // This is OpenImageIO's name for the format.
  std::string_view label;       // Messages use this name.
  std::string_view extensions;  // The extensions are separated by spaces, with the usual one first.
  unsigned traits = 0;
  std::string_view compressions;  // The names of the compressions are separated by spaces.
  int longest_side = kMaxSide;

  bool has(unsigned any_of) const { return (traits & any_of) != 0; }
  bool holds(SampleType type) const { return has(kU8 << static_cast<int>(type)); }
  bool is_writable() const { return has(kU8 | kU16 | kHalf | kFloat); }
  std::string extension() const { return std::string(extensions.substr(0, extensions.find(' '))); }
};

// Finds a format by its name or extension, in any letter case, with or without the dot. Returns null if there
// is no such format.
const Format* find_format(std::string_view name);

// Returns the variant of `format` that OpenImageIO reads and writes. Returns `format` itself if it already
// goes through OpenImageIO, or if OpenImageIO cannot handle it.
const Format& through_oiio(const Format& format);
// Returns a generic format that stands for any other file type that an OpenImageIO plug-in handles.
const Format& plug_in_format();

// Lists the usual extension of each writable format, for use in messages.
std::string writable_extensions();

}  // namespace pyrblur::io
