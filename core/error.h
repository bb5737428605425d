#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace pyrblur {

// A setting that would get round a failure or a warning. Messages do not name it, because only the program
// that shows them knows what its settings are called.
enum class Remedy {
  none,
  allow_more_memory,
  allow_more_pixels,
  allow_nonfinite,
  choose_background,
  choose_channels,
  choose_colour_and_alpha,
  choose_same_channels,
  give_depth_map,
  give_mask,
  grow_canvas,
  name_input_format,
  read_as_raw,
  store_8_bits,
  store_floats,
  strip_metadata,
  tone_map,
  use_cpu,
};

// The work was well specified, but this image or device could not do it.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause, Remedy way_out = Remedy::none)
      : runtime_error(cause), remedy(way_out) {}

  // The same, said of a file.
  Error about(const std::string& name) const { return Error(name + ": " + what(), remedy); }

  Remedy remedy;
};

// The request itself is wrong, whatever image it is applied to.
class UsageError : public Error {
 public:
  using Error::Error;
};

// The work was done, but something was lost or may not be what was meant.
struct Warning {
  Warning(std::string_view message, Remedy way_out = Remedy::none) : text(message), remedy(way_out) {}
  bool operator==(const Warning&) const = default;

  std::string text;
  Remedy remedy;
};

using Warnings = std::vector<Warning>;

}  // namespace pyrblur
