#pragma once

#include <tiffio.h>

#include "core/io/codecs/file.h"
#include "core/io/codecs/tiff/tiff_samples.h"
#include "core/io/metadata/tiff_directory.h"

// TIFF goes straight to libtiff. Through OpenImageIO 2.4 it comes out inverted (16-bit white-is-zero, CMYK
// with alpha), flipped (YCbCr), tinted (Lab) or clipped (LogLuv), and without its GPS and most of its XMP.
namespace pyrblur::io {

struct TiffDetails : NativeDetails {
  TiffSampleFormat sample;
  int samples = 1;  // in a pixel
  int photometric = PHOTOMETRIC_MINISBLACK;
  int compression = COMPRESSION_NONE;
  bool predicts_floats = false;  // ImageJ and plain tifffile cannot undo that
  bool has_planes = false;
  bool is_tiled = false;
  bool declares_extra_samples = false;
  Shape block;  // a tile or a strip
  Window size;
  Placement placement;  // for an output: see Description
  std::endian order = std::endian::native;
  std::string declared_layout;          // see declared_layout.h
  std::size_t pages_in_file = 0;        // also those that are not read, such as smaller copies
  std::map<int, TiffField> other_tags;  // worth keeping, but meaningless to other formats

  bool is_mask = false;           // of the page before it
  std::optional<double> no_data;  // as the file stores it

  bool is_logluv() const { return compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24; }
};

// An open file that prints nothing.
class Tiff {
 public:
  // `mode` is libtiff's.
  Tiff(const std::string& path, const char* mode);
  Tiff(const Tiff&) = delete;
  Tiff& operator=(const Tiff&) = delete;

  // Throws Error with libtiff's complaint, also if that came with an apparent success.
  void check(bool succeeded);
  // For what libtiff recovers from, such as a malformed tag.
  void forget_complaints() { complaint_.clear(); }
  void close();

  // A tag with one value of that type, or its default.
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
  bool is_cut_short_ = false;  // a tag's values lie past the end
  int cause_ = 0;              // errno at the time
  std::unique_ptr<TIFF, decltype(&TIFFCleanup)> handle_{nullptr, TIFFCleanup};
};

// The directory that libtiff is at, once its tags are read. Throws Error if its kind of pixels is not
// supported.
void describe_tiff_page(const Tiff& tiff, TiffDetails& details, Description& part);

// What a page says about its samples being measurements, and about those that are missing. A stack's first
// page speaks for all.
void describe_measurements(const TiffDetails& first, TiffDetails& details, Description& part);

TiffParser tiff_parser(File& file);

// EXIF, XMP, IPTC and the other tags, read past libtiff, which would keep only those that it knows.
void read_tiff_tags(TiffDirectory page, Metadata& metadata, TiffDetails& details);
// Those of them that are true of a page of an output.
TiffDirectory tiff_tags_for(const Description& part, bool strip);

// Adds tags to each page of a finished file, in place of any that it has.
void append_tiff_tags(const std::string& path, std::vector<TiffDirectory> pages);

}  // namespace pyrblur::io
