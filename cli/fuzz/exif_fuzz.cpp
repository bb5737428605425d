#include "cli/fuzz/fuzz.h"
#include "core/io/metadata/exif.h"
#include "core/io/metadata/photoshop.h"
#include "core/io/metadata/tiff_directory.h"

void pyrblur::cli::fuzz(std::string_view input) {
  io::Bytes exif(input);
  // What is written from a parsed directory parses as the same.
  const io::Bytes tidy = io::make_exif(io::parse_exif(exif));
  require(io::make_exif(io::parse_exif(tidy)) == tidy);

  io::set_exif_orientation(exif, 6);
  io::set_exif_size(exif, {64, 48}, {0.5, 0.25});
  require(exif.size() == input.size());
  io::remove_exif_thumbnails(exif);
  require(exif.size() <= input.size());
  io::split_resources(input);
}
