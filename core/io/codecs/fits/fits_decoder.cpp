#include <cmath>
#include <cstdlib>
#include <utility>

#include "core/io/codecs/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/fits/fits.h"

namespace pyrblur::io {
namespace {

using Kind = TiffSampleFormat::Kind;

struct Header {
  std::map<std::string, std::string> values;
  FitsDetails details;
  bool tells_of_picture = false;

  double number(const std::string& keyword, double missing) const {
    const auto found = values.find(keyword);
    return found != values.end() ? std::strtod(found->second.c_str(), nullptr) : missing;
  }
  int count(const std::string& keyword, int missing) const {
    const double value = number(keyword, missing);
    if (!(value >= 0 && value <= INT32_MAX)) throw Error("the FITS header is corrupt");
    return static_cast<int>(value);
  }
  int axis(int index) const { return count("NAXIS" + std::to_string(index), 1); }
};

Header read_header(File& file) {
  Header header;
  for (Bytes card(kFitsCardBytes, ' '); !card.starts_with("END     ");) {
    file.read(card.data(), card.size());
    const std::string keyword = card.substr(0, std::min<std::size_t>(card.find(' '), 8));
    if (card[8] == '=') header.values.emplace(keyword, card.substr(9));
    if (is_among(keyword, "BZERO BSCALE BLANK DATAMIN DATAMAX")) {
      header.details.scaling_cards += card;
    } else if (!keyword.starts_with("NAXIS") &&
               !is_among(keyword, "SIMPLE XTENSION BITPIX EXTEND PCOUNT GCOUNT CHECKSUM DATASUM END")) {
      header.details.cards += card;
      header.tells_of_picture |=
          card[8] == '=' && keyword.find(':') == keyword.npos && !is_among(keyword, "DATE SOFTWARE CREATOR");
    }
  }
  return header;
}

TiffSampleFormat sample_of(const Header& header) {
  const double bitpix = header.number("BITPIX", 0);
  if (bitpix == -32 || bitpix == -64) return {Kind::real, static_cast<int>(-bitpix)};
  if (bitpix != 8 && bitpix != 16 && bitpix != 32) throw Error("this BITPIX is not supported");
  const bool is_unsigned = bitpix == 8 || header.number("BZERO", 0) == std::exp2(bitpix - 1);
  return {is_unsigned ? Kind::unsigned_integer : Kind::signed_integer, static_cast<int>(bitpix)};
}

class FitsDecoder final : public Decoder {
 public:
  explicit FitsDecoder(const std::string& path) : file_(path, File::Mode::read) {
    for (;;) {
      file_.seek(end);
      if (file_.read_up_to(8) != (end == 0 ? "SIMPLE  " : "XTENSION")) break;
      file_.seek(end);
      end = whole_fits_blocks(add_unit(read_header(file_)));
    }
    if (last_details_) last_details_->headers_after = empty_units_;
  }

  void start(int part) override { index_ = part; }

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[index_];
    const FitsDetails& details = *part.details<FitsDetails>();
    const int planes = details.has_oiio_layout ? 1 : part.channel_count();
    const std::size_t count = 1UL * part.data.width * part.channel_count() / planes;
    const std::size_t size = storage_bytes(details.sample.storage());
    std::vector<std::byte> row(details.sample.bytes_for(count));
    for (int y = rows.first; y < rows.last; ++y, pixels += part.row_bytes()) {
      for (int plane = 0; plane < planes; ++plane) {
        file_.seek(starts_[index_] + ((plane + 1UL) * part.data.height - 1 - y) * row.size());
        file_.read(row.data(), row.size());
        swap_fits_samples(details.sample, row, false);
        details.sample.unpack(row.data(), count, pixels + plane * size, planes * size);
      }
    }
  }

 private:
  // Returns where its data ends.
  std::uint64_t add_unit(Header header) {
    constexpr int kMostAxes = 999;
    const std::uint64_t start = whole_fits_blocks(file_.position());
    const int axes = std::min(header.count("NAXIS", 0), kMostAxes);
    double samples = axes > 0 ? 1 : 0;
    for (int axis = 1; axis <= axes; ++axis) samples *= header.axis(axis);
    const double bytes = (samples + header.count("PCOUNT", 0)) * std::abs(header.number("BITPIX", 0)) / 8;
    if (!(static_cast<double>(start) + bytes <= static_cast<double>(file_.size()))) throw_truncated();
    const std::uint64_t data_end = start + static_cast<std::uint64_t>(bytes);

    const auto kind = header.values.find("XTENSION");
    if (kind != header.values.end() && kind->second.find("'IMAGE") == Bytes::npos) {
      warnings.emplace_back(
          "FITS tables are left out, and so are the compressed images that funpack unpacks");
    } else if (samples > 0) {
      header.tells_of_picture |= !empty_units_.empty();
      header.details.headers_before = std::exchange(empty_units_, {});
      add_pictures(std::move(header), start, data_end);
    } else {
      file_.seek(end);
      empty_units_ += file_.read_up_to(start - end);
    }
    return data_end;
  }

  // Three planes are colour. Any other number are slices, each a part.
  void add_pictures(Header header, std::uint64_t start, std::uint64_t data_end) {
    FitsDetails& details = header.details;
    details.sample = sample_of(header);
    const int axes = header.count("NAXIS", 0);
    const std::uint64_t blank_row = (data_end - start) / header.axis(axes);
    details.has_oiio_layout = (axes == 2 || (axes == 3 && header.axis(1) <= 4)) &&
                              file_.size() == data_end + blank_row &&
                              (axes == 3 || file_.size() != whole_fits_blocks(data_end));
    if (!details.has_oiio_layout && axes == 3 && header.axis(1) == 3 &&
        file_.size() < whole_fits_blocks(data_end))
      throw_truncated();
    const int first = details.has_oiio_layout ? axes - 1 : 1;
    const int channels = first == 2 ? header.axis(1) : axes == 3 && header.axis(3) == 3 ? 3 : 1;

    Description part{.wide_integers = is_offset(details.sample) && details.sample.bits > 16};
    part.set_size(header.axis(first), axes > 1 ? header.axis(first + 1) : 1);
    part.channels = plain_channels(channels, details.sample.storage());
    if (channels % 2 == 0) part.channels.back().name = "channel" + std::to_string(channels - 1);
    if (details.sample.bits > 8) part.colour.transfer = Transfer::linear;  // counts from a sensor
    if (header.tells_of_picture) part.metadata.native_only.emplace_back("header cards");
    const std::uint64_t each = details.sample.bytes_for(1UL * part.data.width * part.data.height * channels);
    const std::uint64_t skipped = details.has_oiio_layout ? blank_row : 0;
    part.native = last_details_ = std::make_shared<FitsDetails>(std::move(details));
    for (std::uint64_t at = start; at < data_end; at += each) {
      add_part(part);
      starts_.push_back(at + skipped);
    }
  }

  File file_;
  Bytes empty_units_;  // since the last with a picture
  std::shared_ptr<FitsDetails> last_details_;
  std::vector<std::uint64_t> starts_;
  int index_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_fits(const std::string& path) { return std::make_unique<FitsDecoder>(path); }

}  // namespace pyrblur::io
