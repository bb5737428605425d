#pragma once

#include <string>
#include <string_view>

#include "core/image/convert.h"

namespace pyrblur::io {

enum Trait : unsigned {
  kDirect = 1U << 0,    // coded without OpenImageIO
  kStreams = 1U << 1,   // written without holding the whole image
  kParallel = 1U << 2,  // its codec uses all threads by itself
  kLossy = 1U << 3,     // takes a quality

  kU8 = 1U << 4,
  kU16 = 1U << 5,
  kHalf = 1U << 6,
  kFloat = 1U << 7,

  kGrey = 1U << 8,
  kGreyAlpha = 1U << 9,
  kRgb = 1U << 10,
  kRgba = 1U << 11,
  kExtraChannels = 1U << 12,
  kLayers = 1U << 13,  // named channels of mixed types, and a data window
  kPremultiplied = 1U << 14,

  kPages = 1U << 15,
  kAnimation = 1U << 16,  // frames of one size

  kIcc = 1U << 17,
  kBlocks = 1U << 18,        // EXIF, XMP and IPTC as they are
  kAttributes = 1U << 19,    // named values
  kOrientation = 1U << 20,   // a tag that readers of the format honour
  kAnyAttribute = 1U << 21,  // named values whatever their names

  kWrittenDirectly = 1U << 22,  // though OpenImageIO reads it
  kSequence = 1U << 23,         // files that were joined, as by cat, can be cut apart again
  kEndless = 1U << 24,          // they cannot, and nothing says where the first ends
  kNetpbm = 1U << 25,
  kVideo = 1U << 26,      // read when it is named, but passed over in a folder
  kOwnModule = 1U << 27,  // direct, by a module that loads no other format's libraries
  kPrimaries = 1U << 28,  // it can name them without a profile
  kOwnWorker = 1U << 29,  // direct, by a library that runs in a process of its own
  kCicp = 1U << 30,       // it can name colour spaces by code points, PQ and HLG among them
};

// What a format can hold when we write it.
struct Format {
  std::string_view name;        // OpenImageIO's
  std::string_view label;       // for messages
  std::string_view extensions;  // separated by spaces, the usual one first
  unsigned traits = 0;
  std::string_view compressions;  // separated by spaces
  int longest_side = kMaxSide;

  bool has(unsigned any_of) const { return (traits & any_of) != 0; }
  bool holds(SampleType type) const { return has(kU8 << static_cast<int>(type)); }
  bool is_writable() const { return has(kU8 | kU16 | kHalf | kFloat); }
  std::string extension() const { return std::string(extensions.substr(0, extensions.find(' '))); }
};

// By name or extension, in any case, with or without the dot. Null if there is none.
const Format* find_format(std::string_view name);

// The same as OpenImageIO codes it, if it does.
const Format& through_oiio(const Format& format);
// Whatever one of OpenImageIO's plug-ins takes.
const Format& plug_in_format();

// The usual extensions of the formats that can be written, for messages.
std::string writable_extensions();

}  // namespace pyrblur::io
