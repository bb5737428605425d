#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "core/io/codecs/direct.h"
#include "core/io/codecs/file.h"
#include "core/io/codecs/netpbm/netpbm.h"

namespace pyrblur::io {
namespace {

// The next character that is neither space nor comment, or EOF.
int next_character(File& file) {
  bool in_comment = false;
  for (;;) {
    const int c = getc_unlocked(file.handle());
    in_comment = c == '#' || (in_comment && c != '\n' && c != '\r');
    if (c == EOF || (!in_comment && std::isspace(c) == 0)) return c;
  }
}

// Takes the one space that follows it, or the comment and its newline.
std::string next_word(File& file) {
  constexpr std::size_t kLongest = 64;
  std::string word;
  int c = next_character(file);
  for (; c != EOF && c != '#' && std::isspace(c) == 0 && word.size() < kLongest;
       c = getc_unlocked(file.handle())) {
    word += static_cast<char>(c);
  }
  if (c == '#') {
    while (c != EOF && c != '\n') c = getc_unlocked(file.handle());
  }
  if (word.empty()) throw_truncated();
  return word;
}

int next_number(File& file, const char* what, int lowest, int highest) {
  const std::string word = next_word(file);
  int number = -1;
  const char* const end = word.data() + word.size();
  if (std::from_chars(word.data(), end, number).ptr != end || number < lowest || number > highest) {
    throw Error(fmt::format("the file is corrupt: {} is not a number from {} to {}", what, lowest, highest));
  }
  return number;
}

Shape read_pam_header(File& file, NetpbmDetails& details) {
  Shape shape;
  for (std::string word; (word = next_word(file)) != "ENDHDR";) {
    if (word == "WIDTH") shape.width = next_number(file, "the width", 1, INT32_MAX);
    if (word == "HEIGHT") shape.height = next_number(file, "the height", 1, INT32_MAX);
    if (word == "DEPTH") shape.channels = next_number(file, "the depth", 1, 5);
    if (word == "MAXVAL") details.maximum = next_number(file, "the maximum", 1, UINT16_MAX);
    if (word.starts_with("CMYK")) throw Error("CMYK is not supported in PAM files; convert this one to TIFF");
  }
  if (shape.channels > 4) throw Error("PAM files of more than 4 channels are not supported");
  return shape;
}

Shape read_header(File& file, NetpbmDetails& details) {
  if (details.kind == '7') return read_pam_header(file, details);
  const int width = next_number(file, "the width", 1, INT32_MAX);
  const int height = next_number(file, "the height", 1, INT32_MAX);
  if (details.is_float()) {
    if (next_word(file).starts_with('-')) details.order = std::endian::little;
  } else if (details.kind != '1' && details.kind != '4') {
    details.maximum = next_number(file, "the maximum", 1, UINT16_MAX);
  }
  return {width, height, std::string_view("36F").find(details.kind) != std::string_view::npos ? 3 : 1};
}

std::size_t file_row_bytes(const Description& part, const NetpbmDetails& details) {
  return details.kind == '4' ? (part.row_bytes() + 7) / 8 : part.row_bytes();
}

class NetpbmDecoder final : public Decoder {
 public:
  explicit NetpbmDecoder(const std::string& path) : file_(path, File::Mode::read) {
    while (next_character(file_) == 'P') {
      const auto details = std::make_shared<NetpbmDetails>();
      details->kind = static_cast<char>(getc_unlocked(file_.handle()));
      if (std::string_view("1234567fF").find(details->kind) == std::string_view::npos) break;
      const Shape shape = read_header(file_, *details);
      details->pixels_at = file_.position();
      Description& part = parts.emplace_back();
      part.set_size(shape.width, shape.height);
      part.channels = plain_channels(shape.channels, details->is_float()            ? Storage::f32
                                                     : details->maximum > UINT8_MAX ? Storage::u16
                                                                                    : Storage::u8);
      if (details->maximum > UINT8_MAX) part.bits = static_cast<int>(std::bit_width(details->maximum));
      part.native = details;
      if (details->is_text() || shape.height == 0) break;
      // Binary frames may follow one another. A short one fails when it is read, after its size has been
      // judged.
      const std::size_t row_bytes = file_row_bytes(part, *details);
      if (row_bytes > (file_.size() - details->pixels_at) / shape.height) break;
      file_.seek(details->pixels_at + row_bytes * shape.height);
    }
  }

  void start(int part) override {
    part_ = &parts[part];
    details_ = part_->details<NetpbmDetails>();
    const std::size_t least_row_bytes =
        details_->is_text() ? part_->data.width : file_row_bytes(*part_, *details_);
    if (least_row_bytes * part_->data.height > file_.size() - details_->pixels_at) throw_truncated();
    file_.seek(details_->pixels_at);
  }

  void read(Range rows, std::byte* pixels) override {
    if (details_->is_float()) return read_floats(rows, pixels);
    if (details_->kind == '4') return read_bits(rows, pixels);
    if (details_->maximum > UINT8_MAX) return read_integers(samples_of<std::uint16_t>(*part_, rows, pixels));
    read_integers(samples_of<std::uint8_t>(*part_, rows, pixels));
  }

 private:
  // PFM runs from the bottom up.
  void read_floats(Range rows, std::byte* pixels) {
    const std::size_t stride = part_->row_bytes();
    file_.seek(details_->pixels_at + (part_->data.height - rows.last) * stride);
    for (int y = rows.size() - 1; y >= 0; --y) file_.read(pixels + y * stride, stride);
    if (details_->order == std::endian::native) return;
    for (std::uint32_t& sample : samples_of<std::uint32_t>(*part_, rows, pixels))
      sample = __builtin_bswap32(sample);
  }

  void read_bits(Range rows, std::byte* pixels) {
    std::vector<std::uint8_t> bits(file_row_bytes(*part_, *details_));
    for (int y = rows.first; y < rows.last; ++y) {
      file_.read(bits.data(), bits.size());
      for (int x = 0; x < part_->data.width; ++x)
        *pixels++ = (bits[x / 8] & 0x80 >> x % 8) != 0 ? std::byte{0} : std::byte{255};
    }
  }

  unsigned read_text_sample() {
    if (details_->kind != '1') return next_number(file_, "a sample", 0, static_cast<int>(details_->maximum));
    const int digit = next_character(file_);
    if (digit != '0' && digit != '1') throw Error("the file is truncated or corrupt");
    return digit == '0' ? 1 : 0;
  }

  template <class Sample>
  void read_integers(std::span<Sample> samples) {
    constexpr unsigned kFull = std::numeric_limits<Sample>::max();
    if (details_->is_text()) {
      for (Sample& sample : samples) sample = read_text_sample();
    } else {
      file_.read(samples.data(), samples.size_bytes());
      if constexpr (sizeof(Sample) == 2)
        std::transform(samples.begin(), samples.end(), samples.begin(), big_endian);
    }
    const unsigned maximum = details_->maximum;
    if (maximum == kFull) return;
    for (Sample& sample : samples) sample = std::min(rescale(sample, maximum, kFull), kFull);
  }

  File file_;
  const Description* part_ = nullptr;
  const NetpbmDetails* details_ = nullptr;
};

}  // namespace

std::unique_ptr<Decoder> open_netpbm(const std::string& path) {
  return std::make_unique<NetpbmDecoder>(path);
}

}  // namespace pyrblur::io
