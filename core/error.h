#pragma once

#include <stdexcept>
#include <string>
#include <vector>

// This file defines the errors that the library throws and the warnings that it reports.
namespace pyrblur {

// A Remedy names a setting that would avoid a failure or a warning. Messages do not name the setting
// themselves, because only the program that shows them knows what its settings are called.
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
  read_as_light,
  read_as_raw,
  store_8_bits,
  store_floats,
  strip_metadata,
  tone_map,
  use_cpu,
};

// An Error means that the work was well specified, but this image or device could not do it.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& cause, Remedy way_out = Remedy::none)
      : runtime_error(cause), remedy(way_out) {}

  // Returns this error with the name of a file in front of its message.
  Error about(const std::string& name) const { return Error(name + ": " + what(), remedy); }

  Remedy remedy;
};

// A UsageError means that the request itself is wrong, whatever image it is applied to.
class UsageError : public Error {
 public:
  using Error::Error;
};

// A Warning means that the work was done, but something was lost or may not be what was meant.
struct Warning {
  Warning(std::string_view message, Remedy way_out = Remedy::none) : text(message), remedy(way_out) {}
  bool operator==(const Warning&) const = default;

  std::string text;
  Remedy remedy;
};

using Warnings = std::vector<Warning>;

}  // namespace pyrblur
