#pragma once

#include <span>

#include "core/io/codecs/tiff/tiff.h"

namespace pyrblur::io {

// ImageJ, OME and tifffile say in a TIFF's description how its pages make up a stack, and their readers
// believe that rather than the directories.

bool declares_layout(std::string_view description);

// Whether the description is that of a microscope's counts.
bool declares_measurements(std::string_view description);
// ImageJ's straight line from stored values to physical ones, by which it also keeps signed integers.
Physical calibration_of(std::string_view description);

// For each of the pages that `first` describes, a number that it shares with those that differ from it only
// in depth.
std::vector<int> stacks_of(const TiffDetails& first, std::size_t pages);

// How many pages lie one behind the other under this page's directory, which may be the only one in its file.
std::uint64_t pages_under_directory(const TiffDetails& page, bool is_alone);

// A page of the output, and the one that it was made from.
struct PageChange {
  const TiffDetails& before;
  const TiffDetails& after;
};

// The description of `pages[index]`, made true of the output. Empty if it cannot be.
std::string revised_layout(std::span<const PageChange> pages, std::size_t index);

}  // namespace pyrblur::io
