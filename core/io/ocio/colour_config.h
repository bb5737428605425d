#pragma once

#include <string>
#include <vector>

#include "core/io/options.h"

namespace pyrblur::io {

// An OpenColorIO config. Its scene_linear space is the light that is worked on. Failures throw UsageError.
class ColourConfig {
 public:
  virtual ~ColourConfig() = default;

  // Those of scene_linear.
  virtual Primaries primaries() const = 0;
  // By a name, an alias or a role. Nothing if there is none.
  virtual std::optional<NamedSpace> space(const std::string& name, bool for_input) const = 0;
  virtual std::vector<std::string> space_names() const = 0;
  // From light to what a display takes. An empty `display` is the first that has the view.
  virtual RgbFunction view(const std::string& display, const std::string& name) const = 0;
};

using ConfigEntry = ColourConfig*(const std::string& path);
inline constexpr const char* kConfigEntry = "pyrblur_open_config";

}  // namespace pyrblur::io
