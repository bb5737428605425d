#include <limits>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/netpbm/netpbm.h"
#include "core/io/codecs/netpbm/netpbm_header.h"

namespace pyrblur::io {
namespace {

class NetpbmDecoder final : public Decoder {
 public:
  NetpbmDecoder(const std::string& path, std::uint64_t origin) : file_(path, File::Mode::read) {
    file_.seek(origin);
    header_ = read_netpbm_header(text_.emplace(file_));
    pixels_at_ = text_->position();
    if (header_.is_cmyk) throw Error("CMYK is not supported in PAM files; convert this one to TIFF");
    if (header_.shape.channels > 4) throw Error("PAM files of more than 4 channels are not supported");

    const auto details = std::make_shared<NetpbmDetails>();
    details->maximum = header_.maximum;
    const bool is_wide = header_.maximum > UINT8_MAX;
    Description& part = parts.emplace_back(Description{.native = details});
    part.set_size(header_.shape.width, header_.shape.height);
    part.channels = plain_channels(header_.shape.channels, header_.is_float() ? Storage::f32
                                                           : is_wide          ? Storage::u16
                                                                              : Storage::u8);
    if (is_wide) part.bits = static_cast<int>(std::bit_width(header_.maximum));
  }

  void start(int) override {
    const std::uint64_t least_row_bytes = header_.is_text() ? header_.shape.width : header_.row_bytes();
    if (least_row_bytes > (file_.size() - pixels_at_) / header_.shape.height) throw_truncated();
    file_.seek(pixels_at_);
    if (header_.is_text()) text_.emplace(file_);
  }

  void read(Range rows, std::byte* pixels) override {
    if (header_.is_float()) return read_floats(rows, pixels);
    if (header_.kind == '4') return read_bits(rows, pixels);
    if (header_.maximum > UINT8_MAX) return read_integers(samples_of<std::uint16_t>(parts[0], rows, pixels));
    read_integers(samples_of<std::uint8_t>(parts[0], rows, pixels));
  }

 private:
  // PFM runs from the bottom up.
  void read_floats(Range rows, std::byte* pixels) {
    const std::size_t stride = header_.row_bytes();
    file_.seek(pixels_at_ + (header_.shape.height - rows.last) * stride);
    for (int y = rows.size() - 1; y >= 0; --y) file_.read(pixels + y * stride, stride);
    if (header_.order == std::endian::native) return;
    for (std::uint32_t& sample : samples_of<std::uint32_t>(parts[0], rows, pixels))
      sample = __builtin_bswap32(sample);
  }

  void read_bits(Range rows, std::byte* pixels) {
    std::vector<std::uint8_t> bits(header_.row_bytes());
    for (int y = rows.first; y < rows.last; ++y) {
      file_.read(bits.data(), bits.size());
      for (int x = 0; x < header_.shape.width; ++x)
        *pixels++ = (bits[x / 8] & 0x80 >> x % 8) != 0 ? std::byte{0} : std::byte{255};
    }
  }

  template <class Sample>
  void read_integers(std::span<Sample> samples) {
    constexpr unsigned kFull = std::numeric_limits<Sample>::max();
    if (header_.is_text()) {
      for (Sample& sample : samples) sample = read_netpbm_text_sample(*text_, header_);
    } else {
      file_.read(samples.data(), samples.size_bytes());
      if constexpr (sizeof(Sample) == 2)
        std::transform(samples.begin(), samples.end(), samples.begin(), big_endian);
    }
    if (header_.maximum == kFull) return;
    for (Sample& sample : samples) sample = std::min(rescale(sample, header_.maximum, kFull), kFull);
  }

  File file_;
  std::optional<ByteStream> text_;
  NetpbmHeader header_;
  std::uint64_t pixels_at_ = 0;
};

}  // namespace

std::unique_ptr<Decoder> open_netpbm(const std::string& path, std::uint64_t origin) {
  return std::make_unique<NetpbmDecoder>(path, origin);
}

}  // namespace pyrblur::io
