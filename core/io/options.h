#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "core/pixel/convert.h"

namespace pyrblur::io {

struct ReadOptions {
  std::string format;                 // --input-format
  std::optional<Curve> input_space;   // --input-space
  bool encoded = false;               // --encoded
  std::vector<std::string> channels;  // --channels: "all", names or globs; empty picks colour and alpha
  bool nonfinite_is_error = false;    // --nonfinite error
  std::uint64_t max_pixels = std::uint64_t{1} << 32;
};

struct WriteOptions {
  std::string format;  // --format; if empty, the output's extension; without one, the input's format
  std::optional<SampleType> depth;
  std::string compression;
  std::optional<int> quality;
  bool strip = false;
  bool dither = false;
};

}  // namespace pyrblur::io
