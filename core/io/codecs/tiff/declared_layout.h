#pragma once

#include <span>

#include "core/io/codecs/tiff/tiff.h"

namespace pyrblur::io {

// ImageJ, OME and tifffile declare in a TIFF's ImageDescription how its pages form a stack, and their readers
// trust that text more than the directories.

bool declares_layout(std::string_view description);

// Returns whether the description says that the samples are a microscope's counts.
bool declares_measurements(std::string_view description);
// Returns ImageJ's linear calibration from stored to physical values. ImageJ also uses it to represent signed
// integers.
Physical calibration_of(std::string_view description);

// Returns a stack number for each of the pages that `first` describes. Pages that differ only in depth (Z)
// get the same number.
std::vector<int> stacks_of(const TiffDetails& first, std::size_t pages);

// Returns how many pages are stored contiguously under this page's directory. `is_alone` says that the
// directory is the only one in its file.
std::uint64_t pages_under_directory(const TiffDetails& page, bool is_alone);

// Pairs a page of the output with the input page that it was made from.
struct PageChange {
  const TiffDetails& before;
  const TiffDetails& after;
};

// Returns the description of `pages[index]`, updated to match the output, or empty text if that is not
// possible.
std::string revised_layout(std::span<const PageChange> pages, std::size_t index);

}  // namespace pyrblur::io
