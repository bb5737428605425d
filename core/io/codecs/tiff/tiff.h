#pragma once

#include <tiffio.h>

#include "core/io/codecs/file.h"
#include "core/io/codecs/tiff/tiff_samples.h"
#include "core/io/metadata/tiff_directory.h"

// TIFF is read and written with libtiff directly. OpenImageIO 2.4 delivers some files inverted (16-bit
// white-is-zero, CMYK with alpha), flipped (YCbCr), tinted (Lab) or clipped (LogLuv), and drops GPS tags and
// most of the XMP.
namespace pyrblur::io {

struct TiffDetails : NativeDetails {
  TiffSampleFormat sample;
  int samples = 1;  // This is the number of samples per pixel.
  int photometric = PHOTOMETRIC_MINISBLACK;
  int compression = COMPRESSION_NONE;
  // The floating-point predictor is used, which ImageJ and plain tifffile cannot undo.
  bool predicts_floats = false;
  bool has_planes = false;
  bool is_tiled = false;
  bool declares_extra_samples = false;
  Shape block;  // This is the size of a tile or a strip.
  Window size;
  Placement placement;  // This is set for an output; see Description::placement.
  std::endian order = std::endian::native;
  std::string declared_layout;  // See declared_layout.h.
  // This includes the pages that are not read, such as reduced-resolution copies.
  std::size_t pages_in_file = 0;
  std::map<int, TiffField> other_tags;  // These tags are worth keeping, but mean nothing to other formats.

  bool is_mask = false;           // This page is the mask of the page before it.
  std::optional<double> no_data;  // This is the no-data value as the file stores it.

  bool is_logluv() const { return compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24; }
};

// An open TIFF file. libtiff's messages are captured instead of printed.
class Tiff {
 public:
  // `mode` is a mode string as for TIFFOpen().
  Tiff(const std::string& path, const char* mode);
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;

  // Throws Error with libtiff's message if a call failed, or if libtiff reported an error although the call
  // seemed to succeed.
  void check(bool succeeded);
  // Discards the captured message. Call this after errors that libtiff recovers from, such as a malformed
  // tag.
  void forget_complaints() { complaint_.clear(); }
  void close();

  // Returns the value of a tag that holds a single T. For an absent tag, returns libtiff's default or else
  // `missing`.
  template <class T>
  T get(std::uint32_t tag, T missing = {}) const {
    TIFFGetFieldDefaulted(handle(), tag, &missing);
    return missing;
  }
  template <class... Values>
  void set(std::uint32_t tag, Values... values) {
    check(TIFFSetField(handle(), tag, values...) == 1);
  }
  TIFF* handle() const { return handle_.get(); }

 private:
  void note(const char* format, va_list arguments, bool is_warning);

  bool is_output_;
  File file_;
  std::string complaint_;
  bool is_cut_short_ = false;  // The values of a tag lie past the end of the file.
  int cause_ = 0;              // This is the value that errno had when libtiff reported the error.
  std::unique_ptr<TIFF, decltype(&TIFFCleanup)> handle_{nullptr, TIFFCleanup};
};

// Describes libtiff's current directory, whose tags must already have been read. Throws Error if its pixel
// format is not supported.
void describe_tiff_page(const Tiff& tiff, TiffDetails& details, Description& part);

// Records whether a page's samples are measurements, and how missing samples are marked. In a stack, the
// declarations of the page `first` apply to all pages.
void describe_measurements(const TiffDetails& first, TiffDetails& details, Description& part);

TiffParser tiff_parser(File& file);

// Reads EXIF, XMP, IPTC and the other tags. This bypasses libtiff, which would keep only the tags that it
// knows.
void read_tiff_tags(TiffDirectory page, Metadata& metadata, TiffDetails& details);
// Returns those metadata tags that are still valid for a page of an output.
TiffDirectory tiff_tags_for(const Description& part, bool strip);

// Adds tags to each page of a finished file. They replace any existing tags with the same numbers.
void append_tiff_tags(const std::string& path, std::vector<TiffDirectory> pages);

}  // namespace pyrblur::io
