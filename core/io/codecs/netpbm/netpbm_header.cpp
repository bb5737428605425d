#include "core/io/codecs/netpbm/netpbm_header.h"

#include <fmt/format.h>

#include "core/error.h"
#include "core/text.h"

namespace pyrblur::io {
namespace {

bool is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

void skip_comment(ByteStream& bytes) {
  while (bytes.peek() != ByteStream::kEnd && bytes.peek() != '\n' && bytes.peek() != '\r') bytes.skip(1);
}

// Also takes the one space that ends the word, or the comment and its newline.
std::string next_word(ByteStream& bytes) {
  constexpr std::size_t kLongest = 64;
  skip_netpbm_space(bytes);
  std::string word;
  for (int c = 0; (c = bytes.peek()) != ByteStream::kEnd && c != '#' && !is_space(c); bytes.skip(1)) {
    if (word.size() == kLongest) throw Error("the file is corrupt: it has binary data where text should be");
    word += static_cast<char>(c);
  }
  if (word.empty()) throw_truncated();
  if (bytes.peek() == '#') skip_comment(bytes);
  bytes.skip(1);
  return word;
}

int next_number(ByteStream& bytes, const char* what, int lowest, int highest) {
  const std::int64_t number = to_integer(next_word(bytes)).value_or(-1);
  if (number < lowest || number > highest)
    throw Error(fmt::format("the file is corrupt: {} is not a number from {} to {}", what, lowest, highest));
  return static_cast<int>(number);
}

void read_pam_fields(ByteStream& bytes, NetpbmHeader& header) {
  constexpr int kMostChannels = 16;
  Shape& shape = header.shape;
  for (std::string word; (word = next_word(bytes)) != "ENDHDR";) {
    if (word == "WIDTH") shape.width = next_number(bytes, "the width", 1, INT32_MAX);
    if (word == "HEIGHT") shape.height = next_number(bytes, "the height", 1, INT32_MAX);
    if (word == "DEPTH") shape.channels = next_number(bytes, "the depth", 1, kMostChannels);
    if (word == "MAXVAL") header.maximum = next_number(bytes, "the maximum", 1, UINT16_MAX);
    header.is_cmyk |= word.starts_with("CMYK");
  }
  if (shape.pixels() == 0 || shape.channels == 0) throw Error("the PAM header lacks WIDTH, HEIGHT or DEPTH");
}

}  // namespace

bool begins_netpbm(std::string_view bytes) {
  return bytes.size() >= 3 && bytes[0] == 'P' && std::string_view("1234567Ff").find(bytes[1]) != bytes.npos &&
         (is_space(bytes[2]) || bytes[2] == '#');
}

void skip_netpbm_space(ByteStream& bytes) {
  for (; bytes.peek() == '#' || is_space(bytes.peek()); bytes.skip(1)) {
    if (bytes.peek() == '#') skip_comment(bytes);
  }
}

NetpbmHeader read_netpbm_header(ByteStream& bytes) {
  if (!begins_netpbm(bytes.peek(3))) throw Error("not a PNM file");
  NetpbmHeader header{.kind = next_word(bytes)[1]};
  if (header.kind == '7') {
    read_pam_fields(bytes, header);
    return header;
  }
  header.shape.width = next_number(bytes, "the width", 1, INT32_MAX);
  header.shape.height = next_number(bytes, "the height", 1, INT32_MAX);
  header.shape.channels = header.kind == '3' || header.kind == '6' || header.kind == 'F' ? 3 : 1;
  if (header.is_float()) {
    if (next_word(bytes).starts_with('-')) header.order = std::endian::little;
  } else if (header.kind != '1' && header.kind != '4') {
    header.maximum = next_number(bytes, "the maximum", 1, UINT16_MAX);
  }
  return header;
}

unsigned read_netpbm_text_sample(ByteStream& bytes, const NetpbmHeader& header) {
  if (header.kind != '1') return next_number(bytes, "a sample", 0, static_cast<int>(header.maximum));
  // A bitmap's digits need no space between them, and 1 is black.
  skip_netpbm_space(bytes);
  const int digit = bytes.peek();
  if (digit != '0' && digit != '1') throw Error("the file is truncated or corrupt");
  bytes.skip(1);
  return digit == '0' ? 1 : 0;
}

}  // namespace pyrblur::io
