#pragma once

namespace pyrblur {

// A rectangle in the file's pixel coordinates.
struct Window {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
  bool operator==(const Window&) const = default;
};

}  // namespace pyrblur
