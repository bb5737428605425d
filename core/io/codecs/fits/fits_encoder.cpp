#include <fmt/format.h>
#include <unistd.h>

#include <numeric>
#include <utility>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/fits/fits.h"

namespace pyrblur::io {
namespace {

Bytes plain_card(std::string_view keyword, const auto& value) {
  return fmt::format("{:<80}", fmt::format("{:<8}= {:>20}", keyword, value));
}

FitsSamples samples_for(const Description& part) {
  const Storage storage = part.channels[0].storage;
  FitsSamples samples{storage == Storage::u8 ? BYTE_IMG : storage == Storage::u16 ? SHORT_IMG : FLOAT_IMG};
  const auto [scale, offset] = part.physical.value_or(Physical{samples.full_scale(), 0});
  samples.bscale = scale / samples.full_scale();
  samples.bzero = offset + samples.bscale * samples.shift();
  if (part.no_data && !samples.is_real())
    samples.blank = static_cast<std::int64_t>(*part.no_data - samples.shift());
  return samples;
}

// Colour from elsewhere is laid out for OpenImageIO, since the standard has no colour.
FitsDetails choose_fits_layout(const Description& part, const EncodeRequest& request) {
  const std::optional<FitsDetails> source = FitsDetails::of(part);
  FitsDetails layout = source.value_or(FitsDetails{.has_oiio_layout = part.channels.size() > 1});
  if (!source || !part.keeps_sample_type || layout.samples.storage() != part.channels[0].storage)
    layout.samples = samples_for(part);
  if (!request.compression.empty())
    layout.compression = request.compression == "none" ? 0 : request.compression == "rice" ? RICE_1 : GZIP_2;
  if (request.compression.empty() && layout.compression == 0 && request.extension == "fz")
    layout.compression = RICE_1;
  // Only gzip keeps floats whole, and the other methods have limits of their own. Nothing takes 64-bit
  // integers.
  if (layout.compression != 0)
    layout.compression = layout.samples.bitpix == LONGLONG_IMG                       ? 0
                         : layout.compression == RICE_1 && !layout.samples.is_real() ? RICE_1
                                                                                     : GZIP_2;
  if (request.parts.size() > 1 || layout.compression != 0) layout.has_oiio_layout = false;
  if (request.strip) {
    layout.cards.clear();
    layout.units_before = layout.units_after = {};
  }
  return layout;
}

class FitsEncoder final : public Encoder {
 public:
  // cfitsio creates no file that exists, so it is given an empty header to go on from.
  explicit FitsEncoder(EncodeRequest request) : request_(std::move(request)) {
    File seed(request_.path, File::Mode::write);
    seed.write(fmt::format("{:<2880}", plain_card("SIMPLE", "T") + plain_card("BITPIX", 8) +
                                           plain_card("NAXIS", 0) + plain_card("EXTEND", "T") + "END"));
    seed.close();
    fits_open_diskfile(&file_.handle, request_.path.c_str(), READWRITE, &file_.status);
    check();
  }

  int start(int index) override {
    part_ = &request_.parts[index];
    ++slice_;
    if (index == 0 || !joins_previous(index)) begin_unit(index);
    return 1;
  }

  void write(Range rows, std::byte* pixels) override {
    switch (layout_.samples.bitpix) {
      case BYTE_IMG:
        return write_as<std::uint8_t>(TBYTE, rows, pixels);
      case SHORT_IMG:
        return write_as<std::int16_t>(TSHORT, rows, pixels);
      case LONG_IMG:
        return write_as<std::int32_t>(TINT, rows, pixels);
      case LONGLONG_IMG:
        return write_as<std::int64_t>(TLONGLONG, rows, pixels);
      case FLOAT_IMG:
        return write_as<float>(TFLOAT, rows, pixels);
      default:
        return write_as<double>(TDOUBLE, rows, pixels);
    }
  }

  void finish() override {
    for (const Bytes& cards : layout_.units_after) add_empty_unit(cards);
    LONGLONG data_start = 0;
    fits_get_hduaddrll(file_.handle, nullptr, &data_start, nullptr, &file_.status);
    fits_close_file(std::exchange(file_.handle, nullptr), &file_.status);
    check();
    if (layout_.has_oiio_layout) hide_blank_row(data_start);
  }

 private:
  void check() const {
    // cfitsio may notice a full disk only when it reads a block back.
    for (const int status : {WRITE_ERROR, READ_ERROR, SEEK_ERROR, FILE_NOT_CLOSED}) {
      if (file_.status == status) throw_write_failure();
    }
    if (file_.status != 0) throw Error("cannot write the FITS file: " + file_.complaint());
  }

  // The slices of a cube go back into one.
  bool joins_previous(int index) const {
    const Description& part = request_.parts[index];
    const Description& previous = request_.parts[index - 1];
    const auto* own = part.details<PackedDetails>();
    const auto* other = previous.details<PackedDetails>();
    return own != nullptr && other != nullptr && own->format == "cfitsio" && own->bytes == other->bytes &&
           part.data == previous.data && part.channels.size() == 1 && part.channels == previous.channels;
  }

  std::vector<LONGLONG> axes_for(int planes) const {
    std::vector<LONGLONG> axes{part_->data.width, part_->data.height + (layout_.has_oiio_layout ? 1 : 0)};
    const std::vector<std::int64_t>& before = layout_.axes;
    if (!layout_.has_oiio_layout && before.size() > 2 &&
        std::accumulate(before.begin() + 2, before.end(), 1L, std::multiplies()) == planes) {
      axes.insert(axes.end(), before.begin() + 2, before.end());
    } else if (planes > 1) {
      axes.insert(layout_.has_oiio_layout ? axes.begin() : axes.end(), planes);
    }
    if (before.size() == 1 && axes == std::vector<LONGLONG>{axes[0], 1}) axes.pop_back();
    return axes;
  }

  void write_cards(std::string_view cards) {
    for (std::size_t at = 0; at < cards.size(); at += kFitsCardBytes)
      fits_write_record(file_.handle, Bytes(cards.substr(at, kFitsCardBytes)).c_str(), &file_.status);
  }

  void add_empty_unit(const Bytes& cards) {
    fits_set_compression_type(file_.handle, 0, &file_.status);
    if (std::exchange(has_units_, true)) fits_create_img(file_.handle, BYTE_IMG, 0, nullptr, &file_.status);
    write_cards(cards);
  }

  // Pillow cannot read the comments that cfitsio puts on these cards.
  void give_primary_its_size(std::vector<LONGLONG>& axes) {
    fits_resize_imgll(file_.handle, layout_.samples.bitpix, static_cast<int>(axes.size()), axes.data(),
                      &file_.status);
    for (std::size_t axis = 1; axis <= axes.size(); ++axis)
      fits_modify_comment(file_.handle, fmt::format("NAXIS{}", axis).c_str(), "", &file_.status);
  }

  void begin_unit(int index) {
    layout_ = choose_fits_layout(*part_, request_);
    slice_ = 0;
    int end = index + 1;
    while (end < std::ssize(request_.parts) && joins_previous(end)) ++end;
    std::vector<LONGLONG> axes = axes_for(part_->channel_count() * (end - index));
    FitsSamples samples = layout_.samples;

    for (const Bytes& cards : layout_.units_before) add_empty_unit(cards);
    const bool is_primary = !std::exchange(has_units_, true) && layout_.compression == 0;
    fits_set_compression_type(file_.handle, layout_.compression, &file_.status);
    if (layout_.compression != 0) fits_set_quantize_level(file_.handle, 0, &file_.status);
    if (!is_primary)
      fits_create_imgll(file_.handle, samples.bitpix, static_cast<int>(axes.size()), axes.data(),
                        &file_.status);
    // Some versions of cfitsio give a compressed unit a name of their own.
    if (int ignored = 0; layout_.cards.find("EXTNAME =") != Bytes::npos)
      fits_delete_key(file_.handle, "EXTNAME", &ignored);
    if (samples.bscale != 1 || samples.bzero != 0) {
      fits_write_key_dbl(file_.handle, "BSCALE", samples.bscale, -17, nullptr, &file_.status);
      fits_write_record(
          file_.handle,
          plain_card("BZERO",
                     fmt::format(fmt::runtime(std::fmod(samples.bzero, 1) == 0 ? "{:.0f}" : "{:.17G}"),
                                 samples.bzero))
              .c_str(),
          &file_.status);
    }
    if (samples.blank) fits_write_key_lng(file_.handle, "BLANK", *samples.blank, nullptr, &file_.status);
    write_cards(layout_.cards);
    if (part_->placement != Placement() && layout_.axes.size() > 1)
      follow_placement(
          file_, part_->placement,
          static_cast<double>(layout_.axes[layout_.has_oiio_layout ? layout_.axes.size() - 1 : 1]),
          part_->data.height);
    if (is_primary) give_primary_its_size(axes);
    fits_set_hdustruc(file_.handle, &file_.status);
    fits_set_bscale(file_.handle, 1, 0, &file_.status);
    check();
  }

  template <class Stored>
  Stored stored_value(const std::byte* sample) const {
    const FitsSamples& samples = layout_.samples;
    const Storage storage = samples.storage();
    if (storage == Storage::u8) return static_cast<Stored>(*sample);
    if (storage == Storage::u16)
      return static_cast<Stored>(*reinterpret_cast<const std::uint16_t*>(sample) - 0x8000);
    const float value = *reinterpret_cast<const float*>(sample);
    if (samples.is_real()) return static_cast<Stored>(value);
    if (samples.blank && (value == part_->no_data || std::isnan(value)))
      return static_cast<Stored>(*samples.blank);
    // The largest 64-bit integer is not a double.
    const double most =
        std::min(static_cast<double>(std::numeric_limits<Stored>::max()), std::nextafter(0x1p63, 0));
    return static_cast<Stored>(std::fmin(std::fmax(std::round(value * samples.full_scale() - samples.shift()),
                                                   std::numeric_limits<Stored>::lowest()),
                                         most));
  }

  template <class Stored>
  void write_as(int type, Range rows, const std::byte* pixels) {
    const int planes = layout_.has_oiio_layout ? 1 : part_->channel_count();
    const std::size_t count = 1UL * part_->data.width * part_->channel_count() / planes;
    const std::size_t size = storage_bytes(part_->channels[0].storage);
    std::vector<Stored> values(count * rows.size());
    for (int plane = 0; plane < planes; ++plane) {
      Stored* next = values.data();
      for (int y = rows.size() - 1; y >= 0; --y) {
        for (std::size_t at = 0; at < count; ++at)
          *next++ = stored_value<Stored>(pixels + y * part_->row_bytes() + (at * planes + plane) * size);
      }
      const std::int64_t row =
          (slice_ * planes + plane + 1L) * part_->data.height - rows.last + (layout_.has_oiio_layout ? 1 : 0);
      fits_write_img(file_.handle, type, row * count + 1, std::ssize(values), values.data(), &file_.status);
      check();
    }
  }

  // It was written as a row of the picture.
  void hide_blank_row(std::uint64_t data_start) {
    const int axes = part_->channels.size() > 1 ? 3 : 2;
    File file(request_.path, File::Mode::update);
    file.seek((2 + axes) * kFitsCardBytes);
    file.write(plain_card(fmt::format("NAXIS{}", axes), part_->data.height));
    file.close();
    const std::uint64_t samples = 1UL * part_->data.width * part_->channel_count() * (part_->data.height + 1);
    if (truncate(request_.path.c_str(),
                 static_cast<off_t>(data_start + samples * std::abs(layout_.samples.bitpix) / 8)) != 0)
      throw_write_failure();
  }

  EncodeRequest request_;
  FitsFile file_;
  bool has_units_ = false;
  const Description* part_ = nullptr;
  FitsDetails layout_;
  int slice_ = 0;
};

}  // namespace

std::unique_ptr<Encoder> create_fits(EncodeRequest request) {
  return std::make_unique<FitsEncoder>(std::move(request));
}

}  // namespace pyrblur::io
