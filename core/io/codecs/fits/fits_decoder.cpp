#include <numeric>
#include <utility>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/fits/fits.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

std::string_view keyword_of(std::string_view card) {
  return card.substr(0, std::min<std::size_t>(card.find_first_of(" ="), 8));
}

// More than how the samples are stored, and what their range was.
bool is_about_observation(std::string_view card) {
  const std::string_view keyword = keyword_of(card);
  return !keyword.starts_with("NAXIS") && !is_among(keyword,
                                                    "SIMPLE XTENSION BITPIX EXTEND PCOUNT GCOUNT CHECKSUM "
                                                    "DATASUM END BZERO BSCALE BLANK ZBLANK DATAMIN DATAMAX");
}

bool tells_of_picture(std::string_view cards) {
  for (std::size_t at = 0; at < cards.size(); at += kFitsCardBytes) {
    const std::string_view keyword = keyword_of(cards.substr(at));
    if (cards[at + 8] == '=' && keyword.find(':') == keyword.npos &&
        !is_among(keyword, "DATE SOFTWARE CREATOR"))
      return true;
  }
  return false;
}

class FitsDecoder final : public Decoder {
 public:
  explicit FitsDecoder(const std::string& path) : path_(path), size_(File(path, File::Mode::read).size()) {
    fits_open_diskfile(&file_.handle, path.c_str(), READONLY, &file_.status);
    check();
    std::vector<Bytes> empty_units;
    std::vector<FitsDetails> pictures;
    for (int unit = 1; move_to(unit); ++unit) {
      if (!is_image()) {
        warnings.emplace_back("FITS tables are left out");
        continue;
      }
      FitsDetails details = read_unit(unit);
      if (details.axes.empty()) empty_units.push_back(details.cards);
      if (details.axes.empty()) continue;
      details.units_before = std::exchange(empty_units, {});
      pictures.push_back(std::move(details));
    }
    if (!pictures.empty()) pictures.back().units_after = empty_units;
    for (const FitsDetails& details : pictures) add_pictures(details);
  }

  void start(int part) override {
    index_ = part;
    details_ = FitsDetails::of(parts[part]).value();
    if (needs_copy() && copy_.empty()) open_copy();
    fits_movabs_hdu(file_.handle, details_.unit, nullptr, &file_.status);
    fits_set_bscale(file_.handle, 1, 0, &file_.status);
    check();
  }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[index_];
    const int planes = details_.has_oiio_layout ? 1 : part.channel_count();
    const std::size_t count = 1UL * part.data.width * part.channel_count() / planes;
    values_.resize(count * rows.size());
    // Compressed floats keep their NaN as a reserved integer. In plain ones, looking for it would turn
    // infinity into NaN too.
    double invalid_value = details_.compression != 0 && details_.samples.is_real() ? NAN : 0;
    for (int plane = 0; plane < planes; ++plane) {
      const std::int64_t first =
          ((slices_[index_] * planes + plane + 1L) * part.data.height - rows.last) * count;
      int has_invalid = 0;
      fits_read_img(file_.handle, TDOUBLE, first + 1, std::ssize(values_), &invalid_value, values_.data(),
                    &has_invalid, &file_.status);
      check();
      const Storage storage = details_.samples.storage();
      if (storage == Storage::u8) store(reinterpret_cast<std::uint8_t*>(pixels) + plane, count, planes);
      if (storage == Storage::u16) store(reinterpret_cast<std::uint16_t*>(pixels) + plane, count, planes);
      if (storage == Storage::f32) store(reinterpret_cast<float*>(pixels) + plane, count, planes);
    }
  }

 private:
  void check() const {
    if (file_.status == END_OF_FILE || file_.status == READ_ERROR) throw_truncated();
    if (file_.status != 0) throw Error("the FITS file is corrupt: " + file_.complaint());
  }

  // False after the last unit, whatever follows it.
  bool move_to(int unit) {
    File file(path_, File::Mode::read);
    file.seek(std::min(end, size_));
    if (unit > 1 && file.read_up_to(8) != "XTENSION") return false;
    LONGLONG header = 0;
    LONGLONG last = 0;
    fits_movabs_hdu(file_.handle, unit, nullptr, &file_.status);
    fits_get_hduaddrll(file_.handle, &header, &data_start_, &last, &file_.status);
    check();
    end = last;
    if (last < data_start_ || end >= size_ + kFitsBlockBytes) throw_truncated();
    return true;
  }

  bool is_image() {
    int type = 0;
    fits_get_hdu_type(file_.handle, &type, &file_.status);
    return type == IMAGE_HDU;
  }

  Bytes read_cards() {
    char* text = nullptr;
    int count = 0;
    fits_hdr2str(file_.handle, 0, nullptr, 0, &text, &count, &file_.status);
    const std::unique_ptr<char, decltype(&std::free)> owner(text, std::free);
    check();
    const bool is_compressed = fits_is_compressed_image(file_.handle, &file_.status) != 0;
    Bytes cards;
    for (std::string_view rest = text; rest.size() >= kFitsCardBytes; rest.remove_prefix(kFitsCardBytes)) {
      Bytes card(rest.substr(0, kFitsCardBytes));
      // A compressed image is stored as a table.
      const int kind = is_compressed ? fits_get_keyclass(card.data()) : TYP_USER_KEY;
      if (is_about_observation(card) && kind != TYP_STRUC_KEY && kind != TYP_CMPRS_KEY) cards += card;
    }
    return cards;
  }

  // Its axes are empty if it has no samples.
  FitsDetails read_unit(int unit) {
    constexpr int kMostAxes = 99;
    FitsDetails details{.unit = unit, .cards = read_cards()};
    FitsSamples& samples = details.samples;
    std::array<LONGLONG, kMostAxes> axes{};
    int count = 0;
    fits_get_img_paramll(file_.handle, kMostAxes, &samples.bitpix, &count, axes.data(), &file_.status);
    check();
    details.axes.assign(axes.begin(), axes.begin() + std::min(count, kMostAxes));
    const double total = std::accumulate(details.axes.begin(), details.axes.end(), 1.0, std::multiplies());
    if (count == 0 || total == 0) return {.cards = details.cards};

    samples.bscale = file_.number<double>("BSCALE").value_or(1);
    samples.bzero = file_.number<double>("BZERO").value_or(0);
    samples.is_unsigned = samples.bitpix == BYTE_IMG || samples.bzero == std::exp2(samples.bitpix - 1);
    if (!samples.is_real())
      samples.blank = file_.number<std::int64_t>(file_.number<double>("BLANK") ? "BLANK" : "ZBLANK");
    if (fits_is_compressed_image(file_.handle, &file_.status) != 0) {
      details.compression = file_.handle->Fptr->compress_type;
      return details;
    }
    const double bytes = total * std::abs(samples.bitpix) / 8;
    const double spare = static_cast<double>(size_ - data_start_) - bytes;
    if (spare < 0) throw_truncated();
    const bool is_padded = size_ % kFitsBlockBytes == 0;
    const bool may_be_interleaved = count == 3 && axes[0] <= 4;
    details.has_oiio_layout = spare == bytes / static_cast<double>(axes[count - 1]) &&
                              (may_be_interleaved || (count == 2 && !is_padded));
    if (details.has_oiio_layout) blank_row_bytes_ = static_cast<std::size_t>(spare);
    if (!details.has_oiio_layout && may_be_interleaved && axes[0] == 3 && size_ < end) throw_truncated();
    return details;
  }

  // Three planes are colour. Any other number are slices, each a part.
  void add_pictures(const FitsDetails& details) {
    const FitsSamples& samples = details.samples;
    const std::vector<std::int64_t>& axes = details.axes;
    const std::size_t first = details.has_oiio_layout ? axes.size() - 2 : 0;
    const auto side = [&](std::size_t axis) {
      return axis < axes.size() ? static_cast<int>(std::min<std::int64_t>(axes[axis], INT32_MAX)) : 1;
    };
    const int channels = first == 1 ? side(0) : axes.size() == 3 && side(2) == 3 ? 3 : 1;

    Description part{.integer_step = samples.is_real() ? 0 : 1 / samples.full_scale(),
                     .wide_integers = samples.shift() > 0 && samples.bitpix > 16,
                     .physical = samples.physical(),
                     .native = details.pack()};
    part.set_size(side(first), side(first + 1));
    part.channels = plain_channels(channels, samples.storage());
    if (channels % 2 == 0) part.channels.back().name = "channel" + std::to_string(channels - 1);
    // Plain bytes are a picture, and all else is counts from a sensor.
    if (samples.bitpix != BYTE_IMG || samples.bscale != 1 || samples.bzero != 0 || samples.blank)
      part.colour.transfer = Transfer::linear;
    if (samples.is_real()) part.no_data = NAN;
    if (samples.blank) part.no_data = samples.sample_for(static_cast<double>(*samples.blank));
    if (tells_of_picture(details.cards) || !details.units_before.empty())
      part.metadata.native_only.emplace_back("header cards");
    part.decoder_bytes = kWorkerBytes + (needs_copy() ? size_ : 0);

    double slices = 1;
    for (std::size_t axis = 2; channels == 1 && first == 0 && axis < axes.size(); ++axis)
      slices *= static_cast<double>(axes[axis]);
    // The third axis is the depth. Units that are single pictures make one stack between them.
    const int stack = static_cast<int>(parts.size()) + 1;
    for (int slice = 0; slice < slices; ++slice) {
      part.stack = slices > 1 ? stack + slice / side(2) : 0;
      add_part(part);
      slices_.push_back(slice);
    }
  }

  // cfitsio reads only whole blocks.
  bool needs_copy() const { return blank_row_bytes_ > 0 || size_ < end; }

  void open_copy() {
    copy_ = File(path_, File::Mode::read).read_up_to(size_);
    copy_.erase(data_start_, blank_row_bytes_);
    copy_.resize(end);
    copy_address_ = copy_.data();
    copy_size_ = copy_.size();
    fits_close_file(std::exchange(file_.handle, nullptr), &file_.status);
    fits_open_memfile(&file_.handle, "", READONLY, &copy_address_, &copy_size_, 0, nullptr, &file_.status);
    check();
  }

  template <class Sample>
  void store(Sample* samples, std::size_t count, int step) const {
    const double shift = details_.samples.shift();
    const double scale = std::is_integral_v<Sample> ? 1 : details_.samples.full_scale();
    for (std::size_t row = values_.size(); row > 0; row -= count) {
      for (std::size_t at = row - count; at < row; ++at, samples += step)
        *samples = static_cast<Sample>((values_[at] + shift) / scale);
    }
  }

  static constexpr std::size_t kWorkerBytes = std::size_t{24} << 20;

  std::string path_;
  std::uint64_t size_;
  Bytes copy_;
  void* copy_address_ = nullptr;  // cfitsio keeps pointers to these two
  std::size_t copy_size_ = 0;
  FitsFile file_;
  LONGLONG data_start_ = 0;  // of the last unit
  std::size_t blank_row_bytes_ = 0;
  std::vector<int> slices_;  // of each part, in its unit
  int index_ = 0;
  FitsDetails details_;
  std::vector<double> values_;
};

}  // namespace

std::unique_ptr<Decoder> open_fits(const std::string& path) { return std::make_unique<FitsDecoder>(path); }

}  // namespace pyrblur::io
