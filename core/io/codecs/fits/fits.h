#pragma once

#include <fitsio.h>

#include "core/io/codecs/remote/message.h"

// A FITS file is a series of header and data units (HDUs). Each unit has header cards and planes of samples,
// with the bottom row first. OpenImageIO 2.4 uses a non-standard layout: its channels are interleaved, a
// blank row precedes the first, and there is no padding.
namespace pyrblur::io {

inline constexpr std::size_t kFitsCardBytes = 80;
inline constexpr std::size_t kFitsBlockBytes = 2880;

// Describes how a unit stores its samples. Unsigned integers map to [0, 1], and signed integers to [-1, 1].
struct FitsSamples {
  int bitpix = BYTE_IMG;
  bool is_unsigned = true;  // An unsigned sample that is wider than a byte is stored minus half its range.
  double bscale = 1;
  double bzero = 0;
  std::optional<std::int64_t> blank;

  bool is_real() const { return bitpix < 0; }
  Storage storage() const {
    return !is_real() && is_unsigned && bitpix <= 16 ? (bitpix == 8 ? Storage::u8 : Storage::u16)
                                                     : Storage::f32;
  }
  double shift() const { return !is_real() && is_unsigned && bitpix > 8 ? std::exp2(bitpix - 1) : 0; }
  double full_scale() const { return is_real() ? 1 : std::exp2(is_unsigned ? bitpix : bitpix - 1) - 1; }
  // Converts a value in the file to a sample of type storage().
  double sample_for(double stored) const {
    return storage() == Storage::f32 ? static_cast<float>((stored + shift()) / full_scale())
                                     : stored + shift();
  }
  Physical physical() const { return {bscale * full_scale(), bzero - bscale * shift()}; }
};

struct FitsDetails {
  int unit = 0;
  FitsSamples samples;
  bool has_oiio_layout = false;
  int compression = 0;
  std::vector<std::int64_t> axes;
  Bytes cards;  // These header cards describe the observation.
  // These are the cards of the preceding units that have no data, such as a primary header that describes the
  // observation.
  std::vector<Bytes> units_before;
  std::vector<Bytes> units_after;  // These are the cards of the units without data at the end of the file.

  std::shared_ptr<const NativeDetails> pack() const {
    const auto details = std::make_shared<PackedDetails>();
    details->format = "cfitsio";
    details->bytes =
        packed(unit, samples, has_oiio_layout, compression, axes, cards, units_before, units_after);
    return details;
  }

  static std::optional<FitsDetails> of(const Description& part) {
    const auto* details = part.details<PackedDetails>();
    if (details == nullptr || details->format != "cfitsio") return {};
    FitsDetails own;
    unpack(details->bytes, own.unit, own.samples, own.has_oiio_layout, own.compression, own.axes, own.cards,
           own.units_before, own.units_after);
    return own;
  }
};

// An open FITS file. Each cfitsio function does nothing once `status` is set, so one check can follow several
// calls.
struct FitsFile {
  FitsFile() = default;
  FitsFile(const FitsFile&) = delete;
  ~FitsFile() {
    if (int ignored = 0; handle != nullptr) fits_close_file(handle, &ignored);
  }

  std::string complaint() const {
    char text[FLEN_STATUS];
    fits_get_errstatus(status, text);
    return text;
  }

  // Returns the value of a header card, or nothing if the card is missing or does not hold such a number.
  template <class Number>
  std::optional<Number> number(const std::string& keyword) const {
    Number value{};
    int failure = 0;
    fits_read_key(handle, std::is_integral_v<Number> ? TLONGLONG : TDOUBLE, keyword.c_str(), &value, nullptr,
                  &failure);
    return failure == 0 ? std::optional(value) : std::nullopt;
  }

  fitsfile* handle = nullptr;
  int status = 0;
};

// Updates the world coordinates (WCS) of the current unit for a picture that was resized or given a larger
// canvas.
void follow_placement(FitsFile& file, const Placement& placement, double old_height, double new_height);

}  // namespace pyrblur::io
