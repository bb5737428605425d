#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/image/edge.h"
#include "core/image/window.h"

// OME-XML is the text in which a microscope's TIFF describes its pages.
namespace pyrblur::io {

// Describes how one page of the output differs from the page that it was made from.
struct OmePageChange {
  Window size_before;
  Window size_after;
  PerAxis<double> pixel_scale;  // This is the size of an output pixel, in input pixels.
  bool keeps_channel_count;
  bool is_big_endian;
  std::optional<std::string> new_sample_type;  // This is empty text if OME has no name for the new type.
};

// Returns the text as it should be for the output, or empty text if it cannot be made true.
std::string revise_ome(const std::string& text, std::span<const OmePageChange> pages);

struct OmeAxis {
  char letter;  // This is C for channels, Z for depth or T for time.
  double length;
};

// Lists, for each image, the axes along which its pages lie, starting with the one that changes fastest.
std::vector<std::vector<OmeAxis>> ome_page_axes(const std::string& text);

}  // namespace pyrblur::io
