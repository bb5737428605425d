#include <fmt/format.h>

#include <algorithm>

#include "core/io/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/samples.h"

// OpenImageIO 2.4 refuses most run-length bitmaps, and garbles the grey ones.
namespace pyrblur::io {
namespace {

constexpr std::size_t kFileHeaderBytes = 14;
constexpr std::size_t kLongestHeaderBytes = 124;
enum Coding { kPlain = 0, kRuns8 = 1, kRuns4 = 2, kMasks = 3, kAlphaMasks = 6 };

// Pixels of under a byte lie from its highest bit down.
std::uint32_t pixel_at(std::string_view bytes, std::size_t x, int bits) {
  if (bits >= 8) return load_number(bytes, x * (bits / 8), bits / 8, std::endian::little);
  return load_number(bytes, x * bits / 8, 1) >> (8 - bits - x * bits % 8) & ((1U << bits) - 1);
}

class BmpDecoder final : public Decoder {
 public:
  explicit BmpDecoder(const std::string& path)
      : file_(path, File::Mode::read), head_(file_.read_up_to(kFileHeaderBytes + kLongestHeaderBytes)) {
    if (!head_.starts_with("BM")) throw Error("not a BMP file");
    Description& part = parts.emplace_back();
    read_layout(part);
    const std::uint64_t padding = stride_ - row_bytes(part);
    if (!has_runs() &&
        (file_.size() - std::min(start_, file_.size()) + padding) / stride_ < 1UL * part.data.height)
      throw_truncated();
    part.channels = plain_channels(bits_ <= 8 ? read_palette() : read_masks(), Storage::u8);
    end = load_number(head_, 2, 4, std::endian::little);
    if (has_runs()) part.decoder_bytes = 3 * part.image_bytes();
    if (field(0) < 40) return;
    part.metadata.dots_per_inch =
        plausible_resolution(field(24) * kMetresPerInch, field(28) * kMetresPerInch);
    if (field(0) < kLongestHeaderBytes || head_.substr(kFileHeaderBytes + 56, 4) != "DEBM") return;
    file_.seek(kFileHeaderBytes + field(112));
    part.colour.icc = file_.read_up_to(std::min<std::uint64_t>(field(116), file_.size()));
  }

  void start(int) override {}

  void read(Range rows, std::byte* pixels) override {
    const Description& part = parts[0];
    if (has_runs() && indices_.empty()) expand_runs();
    for (int y = rows.first; y < rows.last; ++y) {
      const Bytes row = stored_row(is_top_down_ ? y : part.data.height - 1 - y);
      for (int x = 0; x < part.data.width; ++x) {
        const std::uint32_t stored = pixel_at(row, x, has_runs() ? 8 : bits_);
        const std::uint32_t pixel = bits_ <= 8 ? palette_[stored] : stored;
        for (int c = 0; c < part.channel_count(); ++c) *pixels++ = component(pixel, masks_[c]);
      }
    }
  }

 private:
  static std::byte component(std::uint32_t pixel, std::uint32_t mask) {
    if (mask == 0) return {};
    const int shift = std::countr_zero(mask);
    const std::uint32_t value = (pixel & mask) >> shift;
    return static_cast<std::byte>(mask >> shift == UINT8_MAX ? value
                                                             : rescale(value, mask >> shift, UINT8_MAX));
  }

  // Of the header that follows the file's.
  std::uint32_t field(std::size_t at, std::size_t size = 4) const {
    if (kFileHeaderBytes + at + size > head_.size()) throw_truncated();
    return load_number(head_, kFileHeaderBytes + at, size, std::endian::little);
  }
  std::size_t row_bytes(const Description& part) const { return (1UL * part.data.width * bits_ + 7) / 8; }
  bool is_os2() const { return field(0) == 12; }
  bool has_runs() const { return coding_ == kRuns8 || coding_ == kRuns4; }

  void read_layout(Description& part) {
    const auto width = static_cast<std::int32_t>(field(4, is_os2() ? 2 : 4));
    const auto height = static_cast<std::int32_t>(is_os2() ? field(6, 2) : field(8));
    if (width <= 0 || height == 0 || height == INT32_MIN) throw Error("the BMP is corrupt: it has no size");
    part.set_size(width, std::abs(height));
    is_top_down_ = height < 0;
    bits_ = static_cast<int>(field(is_os2() ? 10 : 14, 2));
    coding_ = field(0) < 20 ? 0 : field(16);
    const bool is_known = coding_ == kPlain ? is_among(std::to_string(bits_), "1 2 4 8 16 24 32")
                          : has_runs()
                              ? bits_ == (coding_ == kRuns8 ? 8 : 4)
                              : (coding_ == kMasks || coding_ == kAlphaMasks) && (bits_ == 16 || bits_ == 32);
    if (!is_known)
      throw Error(fmt::format("BMP compression {} with {} bits is not supported", coding_, bits_));
    start_ = load_number(head_, 10, 4, std::endian::little);
    stride_ = (1UL * width * bits_ + 31) / 32 * 4;
  }

  // These two return the number of channels.
  int read_palette() {
    const std::size_t entry_bytes = is_os2() ? 3 : 4;
    const std::size_t most = 1UL << bits_;
    const std::size_t count = field(0) >= 40 && field(32) > 0 ? std::min<std::size_t>(field(32), most) : most;
    file_.seek(kFileHeaderBytes + field(0));
    const Bytes entries = file_.read_up_to(count * entry_bytes);
    for (std::size_t i = 0; i < entries.size() / entry_bytes; ++i)
      palette_[i] = load_number(entries, i * entry_bytes, 3, std::endian::little);
    const auto is_grey = [](std::uint32_t colour) { return colour == (colour & 0xff) * 0x010101; };
    return std::all_of(palette_.begin(), palette_.end(), is_grey) ? 1 : 3;
  }

  int read_masks() {
    if (bits_ == 16) masks_ = {0x7c00, 0x3e0, 0x1f, 0};
    if (coding_ != kPlain)
      masks_ = {field(40), field(44), field(48), field(0) >= 56 || coding_ == kAlphaMasks ? field(52) : 0};
    // The fourth byte is often padding. If it is all zero, nobody meant an invisible picture.
    for (int y = 0; y < parts[0].data.height && bits_ != 24 && masks_[3] != 0; ++y) {
      const Bytes row = stored_row(y);
      for (int x = 0; x < parts[0].data.width; ++x) {
        if ((pixel_at(row, x, bits_) & masks_[3]) != 0) return 4;
      }
    }
    return 3;
  }

  Bytes stored_row(std::size_t y) {
    if (has_runs()) return indices_.substr(y * parts[0].data.width, parts[0].data.width);
    Bytes row(stride_, '\0');
    file_.seek(start_ + y * stride_);
    // Some programs leave out the padding of the last row.
    file_.read(row.data(), row_bytes(parts[0]));
    return row;
  }

  // Pairs of a count and a value. After a count of 0, the value is a command or the length of a literal.
  void expand_runs() {
    enum Command { kEndOfRow, kEndOfPicture, kMove };
    const std::size_t width = parts[0].data.width;
    const std::size_t height = parts[0].data.height;
    const auto take = [&](std::size_t count) {
      Bytes bytes(count, '\0');
      file_.read(bytes.data(), count);
      return bytes;
    };
    indices_.resize(width * height);
    file_.seek(start_);
    for (std::size_t x = 0, y = 0; y < height;) {
      const Bytes pair = take(2);
      const std::size_t run = pixel_at(pair, 0, 8);
      const std::size_t value = pixel_at(pair, 1, 8);
      if (run > 0 || value > kMove) {
        const Bytes values = run > 0 ? Bytes(run, pair[1]) : take((value * bits_ + 15) / 16 * 2);
        for (std::size_t i = 0; i < (run > 0 ? run : value) && x < width; ++i)
          indices_[y * width + x++] = static_cast<char>(pixel_at(values, i, bits_));
      } else if (value == kEndOfPicture) {
        return;
      } else {
        const Bytes step = value == kMove ? take(2) : Bytes("\0\1", 2);
        x = value == kEndOfRow ? 0 : x + pixel_at(step, 0, 8);
        y += pixel_at(step, 1, 8);
      }
    }
  }

  File file_;
  Bytes head_;
  int bits_ = 0;
  std::uint32_t coding_ = kPlain;
  bool is_top_down_ = false;
  std::uint64_t start_ = 0;
  std::size_t stride_ = 0;
  std::array<std::uint32_t, 4> masks_{0xff0000, 0xff00, 0xff, 0xff000000};
  std::array<std::uint32_t, 256> palette_{};
  Bytes indices_;  // of the whole picture, if it is stored as runs
};

}  // namespace

std::unique_ptr<Decoder> open_bmp(const std::string& path) { return std::make_unique<BmpDecoder>(path); }

}  // namespace pyrblur::io
