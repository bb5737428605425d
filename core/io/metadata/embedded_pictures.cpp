#include "core/io/metadata/embedded_pictures.h"

#include <algorithm>
#include <string>

#include "core/text.h"

namespace pyrblur::io {
namespace {

using namespace std::string_view_literals;

// No picture is encoded in fewer characters.
constexpr std::size_t kShortestRun = 56;

struct Signature {
  std::string_view bytes;
  std::size_t offset = 0;
};

// These are too short to search for, and count only at the start.
constexpr Signature kOtherSignatures[] = {{"\xff\xd8\xff"},
                                          {"GIF87a"},
                                          {"GIF89a"},
                                          {"WEBPVP8", 8},
                                          {"II*\0"sv},
                                          {"MM\0*"sv},
                                          {"II+\0"sv},
                                          {"ftyp", 4},
                                          {"jP  ", 4},
                                          {"JXL ", 4},
                                          {"\xff\x4f\xff\x51"},
                                          {"\x76\x2f\x31\x01"},
                                          {"8BPS"},
                                          {"%PDF-"},
                                          {"#?RADIANCE"},
                                          {"<svg"},
                                          {"P6\n"},
                                          {"P6 "},
                                          {"P5\n"},
                                          {"P5 "}};

bool is_picture_file(std::string_view bytes) {
  for (const std::string_view start : {"\xff\xd8\xff"sv, "\x89PNG"sv}) {
    for (std::size_t at = bytes.find(start); at != bytes.npos; at = bytes.find(start, at + 1)) {
      if (begins_jpeg_or_png(bytes.substr(at))) return true;
    }
  }
  if (bytes.size() < 32) return false;
  const bool is_bitmap = bytes.starts_with("BM") && bytes.substr(15, 3) == "\0\0\0"sv;
  return is_bitmap || std::any_of(std::begin(kOtherSignatures), std::end(kOtherSignatures),
                                  [&](const Signature& signature) {
                                    return bytes.substr(signature.offset).starts_with(signature.bytes);
                                  });
}

// These two give -1 for any other character.
int base64_digit(char c) {
  if (c >= 'A' && c <= 'Z') return c - 'A';
  if (c >= 'a' && c <= 'z') return c - 'a' + 26;
  if (c >= '0' && c <= '9') return c - '0' + 52;
  return c == '+' || c == '-' ? 62 : c == '/' || c == '_' ? 63 : -1;
}

int hex_digit(char c) {
  if (c >= '0' && c <= '9') return c - '0';
  return (c | 0x20) >= 'a' && (c | 0x20) <= 'f' ? (c | 0x20) - 'a' + 10 : -1;
}

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

std::string decode(std::string_view digits, int (*value_of)(char), int bits_each) {
  std::string bytes;
  unsigned held = 0;
  int bits = 0;
  for (const char digit : digits) {
    held = held << bits_each | value_of(digit);
    bits += bits_each;
    if (bits >= 8) bytes += static_cast<char>(held >> (bits -= 8));
  }
  return bytes;
}

bool encodes_picture(std::string_view text, int (*value_of)(char), int bits_each) {
  std::string run;
  for (std::size_t at = 0; at <= text.size(); ++at) {
    if (at < text.size() && is_space(text[at])) continue;
    if (at < text.size() && value_of(text[at]) >= 0) {
      run += text[at];
      continue;
    }
    // Words before the data join its run, and shift the bits.
    for (std::size_t skipped = 0; skipped < 4 && run.size() >= kShortestRun; ++skipped) {
      if (is_picture_file(decode(std::string_view(run).substr(skipped), value_of, bits_each))) return true;
    }
    run.clear();
  }
  return false;
}

}  // namespace

bool begins_jpeg_or_png(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG\r\n\x1a\n")) return true;
  if (bytes.size() < kSureSignatureBytes || !bytes.starts_with("\xff\xd8\xff")) return false;
  // The first segment is a quantisation or Huffman table, or starts with a name.
  const std::string_view segment = bytes.substr(3);
  if (segment[0] == '\xdb' || segment[0] == '\xc4')
    return static_cast<unsigned char>(segment[1]) <= 1 && (segment[3] & 0xec) == 0;
  return is_among(segment.substr(3, 4), "JFIF Exif http Adob ICC_ Phot Lavc urn: Duck") ||
         segment.substr(3, 4) == "MPF\0"sv;
}

bool holds_picture(std::string_view bytes) {
  return is_picture_file(bytes) || encodes_picture(bytes, base64_digit, 6) ||
         encodes_picture(bytes, hex_digit, 4);
}

bool is_encoded_data(std::string_view text) {
  const auto digits =
      std::count_if(text.begin(), text.end(), [](char c) { return base64_digit(c) >= 0 || c == '='; });
  const auto spaces = std::count_if(text.begin(), text.end(), is_space);
  // Lines of code are long, and the words of a sentence are not.
  return digits + spaces == std::ssize(text) && digits >= 4 * std::ssize(text) / 5 && digits >= 256 &&
         std::count(text.begin(), text.end(), ' ') < digits / 12;
}

}  // namespace pyrblur::io
