#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/image/convert.h"
#include "core/io/codecs/colour_tag.h"

namespace pyrblur::io {

// A colour space that the user names.
struct NamedSpace {
  ColourTag tag;  // an input keeps its own primaries if there are none here
  std::shared_ptr<const ColourTransform> transform;  // for Transfer::configured
};

enum class Codec { automatic, oiio };

struct ReadOptions {
  std::string format;                     // for a file that cannot be recognised
  std::optional<NamedSpace> input_space;  // in place of what the file says
  bool encoded = false;                   // no curve is undone
  std::vector<std::string> channels;      // "all", names or globs; none picks colour and alpha
  std::uint64_t max_pixels = std::uint64_t{1} << 32;
  std::size_t max_bytes = SIZE_MAX;  // of memory, for the headers
  Codec codec = Codec::automatic;
  std::optional<Primaries> unlabelled_primaries;  // of floats whose file does not say
  bool heeds_no_data = true;

  // What the pixels are wanted for.
  enum class Purpose {
    copy,        // an output like the input
    conversion,  // another colour space, for which a log scan is decoded
    light,       // tone mapping, or an output that holds HDR, for which a gain map is applied as well
  } purpose = Purpose::copy;
};

struct Compression {
  std::string name;  // the source's or the format's default, if empty
  std::optional<int> level;
};

struct WriteOptions {
  std::optional<NamedSpace> space;
  std::optional<SampleType> depth;
  Compression compression;
  std::optional<int> quality;
  bool strip = false;
  bool dither = false;
  std::optional<std::array<float, 3>> background;  // linear; under a picture whose alpha cannot be stored
};

}  // namespace pyrblur::io
