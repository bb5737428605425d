#pragma once

#include <string>
#include <vector>

#include "core/io/options.h"

namespace pyrblur::io {

// An OpenColorIO config. Its scene_linear space is the working space. Failures throw UsageError.
class ColourConfig {
 public:
  virtual ~ColourConfig() = default;

  // Returns the primaries of scene_linear.
  virtual Primaries primaries() const = 0;
  // Finds a colour space by its name, an alias or a role. Returns nothing if there is no such space.
  virtual std::optional<NamedSpace> space(const std::string& name, bool for_input) const = 0;
  virtual std::vector<std::string> space_names() const = 0;
  // Returns the view transform `name`, which converts linear light to display values. If `display` is empty,
  // the first display that has the view is used.
  virtual RgbFunction view(const std::string& display, const std::string& name) const = 0;
};

// The OpenColorIO module exports a function of this type under the name kConfigEntry.
using ConfigEntry = ColourConfig*(const std::string& path);
inline constexpr const char* kConfigEntry = "pyrblur_open_config";

}  // namespace pyrblur::io
