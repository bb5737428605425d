#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/pixel/convert.h"

namespace pyrblur::io {

struct ReadOptions {
  std::string format;                 // for a file that cannot be recognised
  std::optional<Curve> input_space;   // in place of what the file says
  bool encoded = false;               // no curve is undone
  std::vector<std::string> channels;  // "all", names or globs; none picks colour and alpha
  std::uint64_t max_pixels = std::uint64_t{1} << 32;
  std::size_t max_bytes = SIZE_MAX;  // of memory, for the headers
};

struct Compression {
  std::string name;  // the source's or the format's default, if empty
  std::optional<int> level;
};

struct WriteOptions {
  std::optional<SampleType> depth;
  Compression compression;
  std::optional<int> quality;
  bool strip = false;
  bool dither = false;
  std::optional<std::array<float, 3>> background;  // linear; under a picture whose alpha cannot be stored
};

}  // namespace pyrblur::io
