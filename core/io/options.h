#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/image/convert.h"
#include "core/io/metadata/colour_tag.h"

namespace pyrblur::io {

// A colour space that the user names.
struct NamedSpace {
  ColourTag tag;                                     // If the tag has no primaries, an input keeps its own.
  std::shared_ptr<const ColourTransform> transform;  // This is set for Transfer::configured.
};

// Chooses between the default codec for each format and OpenImageIO's.
enum class Codec { automatic, oiio };

struct ReadOptions {
  std::string format;                     // This format is assumed for a file that cannot be recognised.
  std::optional<NamedSpace> input_space;  // This overrides the colour space that the file declares.
  bool encoded = false;  // The stored values are processed without undoing their transfer curve.
  // Each entry is "all", a name or a glob. An empty list selects colour and alpha.
  std::vector<std::string> channels;
  std::uint64_t max_pixels = std::uint64_t{1} << 32;
  std::size_t max_bytes = SIZE_MAX;  // This limits the memory that the headers may take.
  Codec codec = Codec::automatic;
  // These are assumed for float files that declare no primaries.
  std::optional<Primaries> unlabelled_primaries;
  bool heeds_no_data = true;

  // Says what the pixels are read for, which decides how far they are decoded.
  enum class Purpose {
    copy,        // The output will be like the input.
    conversion,  // The output has another colour space, so a log-encoded film scan is decoded.
    light,       // The pixels are tone-mapped or written as HDR, so a gain map is applied as well.
  } purpose = Purpose::copy;
};

struct Compression {
  std::string name;  // If this is empty, the source's compression or the format's default is used.
  std::optional<int> level;
};

struct WriteOptions {
  std::optional<NamedSpace> space;
  std::optional<SampleType> depth;
  Compression compression;
  std::optional<int> quality;
  bool strip = false;
  bool dither = false;
  // If the output cannot store alpha, the picture is composited over this linear colour.
  std::optional<std::array<float, 3>> background;
};

}  // namespace pyrblur::io
