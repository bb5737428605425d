#pragma once

#include "core/ops/blur/blur.h"
#include "core/ops/common/side_plane.h"
#include "core/ops/size.h"

namespace pyrblur::ops {

// A rectangle, from the top left of the picture as displayed.
struct Region {
  Length width;
  Length height;
  Length x;
  Length y;
  std::string name;  // for messages
};

// Which pixels are to change: those that are white in the file, and those in the regions.
struct Selection {
  std::optional<SideInput> file;
  std::vector<Region> regions;
  bool is_inverted = false;
  Size feather;

  bool is_given() const { return file || !regions.empty(); }
};

// A selection on one picture.
class Mask {
 public:
  // Throws Error if the file has another shape than the picture, or a region lies outside it.
  Mask(const Selection& selection, const Picture& picture, const Context& context);

  // Over the picture's whole canvas. It has no areas if nothing is selected.
  Coverage load() const { return file_ ? load_plane(*file_) : load_regions(); }
  std::size_t bytes() const;

 private:
  Coverage load_plane(const SidePlane& file) const;
  Coverage load_regions() const;

  Backend& backend_;
  Shape shape_;
  std::optional<SidePlane> file_;
  std::vector<Window> regions_;  // on the canvas
  bool is_inverted_;
  BlurSpec feather_;
};

// Applies an operation only where `selection` is. The operation must have one stage at most, which keeps the
// size.
Operation masked(const Operation& operation, const Selection& selection);

}  // namespace pyrblur::ops
