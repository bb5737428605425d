#include "cli/batch/pnm_stream.h"

#include <fmt/core.h>

#include <algorithm>
#include <cstring>

#include "core/error.h"
#include "core/image/image.h"
#include "core/text.h"

namespace pyrblur::cli::batch {
namespace {

constexpr std::size_t kLongestWord = 64;
constexpr std::uint64_t kMostChannels = 16;

bool is_space(int byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }

[[noreturn]] void cut_short() { throw Error("the stream ends in the middle of a frame"); }

}  // namespace

bool PnmStream::buffer_at_least(std::size_t count) {
  while (end_ - next_ < count) {
    pass_on();
    std::memmove(buffer_.data(), buffer_.data() + next_, end_ - next_);
    end_ -= next_;
    passed_ = next_ = 0;
    const std::size_t added = source_(std::span(buffer_).subspan(end_));
    if (added == 0) return false;
    end_ += added;
  }
  return true;
}

void PnmStream::pass_on() {
  if (sink_ != nullptr && next_ > passed_) (*sink_)({buffer_.data() + passed_, next_ - passed_});
  passed_ = next_;
}

int PnmStream::peek() { return buffer_at_least(1) ? static_cast<unsigned char>(buffer_[next_]) : kEnd; }

void PnmStream::skip_space() {
  for (bool in_comment = false; peek() != kEnd; ++next_) {
    in_comment = peek() == '#' || (in_comment && peek() != '\n' && peek() != '\r');
    if (!in_comment && !is_space(peek())) return;
  }
}

std::string PnmStream::word() {
  skip_space();
  std::string text;
  for (; peek() != kEnd && peek() != '#' && !is_space(peek()); ++next_) {
    if (text.size() == kLongestWord) throw Error("the PNM frame holds binary data where text should be");
    text += static_cast<char>(peek());
  }
  if (text.empty()) cut_short();
  return text;
}

std::uint64_t PnmStream::number(std::string_view what) {
  const std::string text = word();
  const std::int64_t value = to_integer(text).value_or(0);
  if (value < 1 || value > kMaxSide)
    throw Error(fmt::format("the PNM header's {} is '{}'", what, printable(text)));
  return value;
}

void PnmStream::read_pam_fields(Header& header) {
  for (std::string key = word(); key != "ENDHDR"; key = word()) {
    if (key == "WIDTH") header.width = number("width");
    if (key == "HEIGHT") header.height = number("height");
    if (key == "DEPTH") header.channels = number("depth");
    if (key == "MAXVAL") header.sample_bytes = number("maximum") > 255 ? 2 : 1;
  }
  if (header.width == 0 || header.height == 0 || header.channels == 0 || header.channels > kMostChannels) {
    throw Error("the PAM header lacks a usable WIDTH, HEIGHT or DEPTH");
  }
}

PnmStream::Header PnmStream::read_header() {
  Header header{.kind = word()[1]};
  if (header.kind == '7') {
    read_pam_fields(header);
    return header;
  }
  header.width = number("width");
  header.height = number("height");
  header.channels = header.kind == '3' || header.kind == '6' || header.kind == 'F' ? 3 : 1;
  if (header.kind == 'F' || header.kind == 'f') {
    word();  // the scale
    header.sample_bytes = 4;
  } else if (header.kind != '1' && header.kind != '4') {
    header.sample_bytes = number("maximum") > 255 ? 2 : 1;
  }
  return header;
}

void PnmStream::skip_raster(const Header& header) {
  const std::uint64_t samples = header.width * header.height * header.channels;
  if (header.kind == '1') {
    for (std::uint64_t i = 0; i < samples; ++i, ++next_) {
      skip_space();
      if (peek() == kEnd) cut_short();
    }
  } else if (header.kind == '2' || header.kind == '3') {
    for (std::uint64_t i = 0; i < samples; ++i) word();
    if (is_space(peek())) ++next_;
  } else {
    const std::uint64_t raster =
        header.kind == '4' ? (header.width + 7) / 8 * header.height : samples * header.sample_bytes;
    for (std::uint64_t left = raster + 1; left > 0;) {  // one space ends the header
      if (!buffer_at_least(1)) cut_short();
      const std::size_t count = std::min<std::uint64_t>(left, end_ - next_);
      next_ += count;
      left -= count;
    }
  }
}

bool PnmStream::at_frame() {
  if (!buffer_at_least(3)) return false;
  const char* const start = buffer_.data() + next_;
  return start[0] == 'P' && std::string_view("1234567Ff").find(start[1]) != std::string_view::npos &&
         (is_space(start[2]) || start[2] == '#');
}

bool PnmStream::copy_frame(const Sink& sink, std::uint64_t max_pixels) {
  sink_ = nullptr;
  skip_space();
  if (peek() == kEnd) return false;
  if (!at_frame()) throw Error("the stream goes on with something that is not a PNM frame");
  passed_ = next_;
  sink_ = &sink;
  const Header header = read_header();
  if (header.width * header.height > max_pixels) {
    throw Error(
        fmt::format("{}x{} pixels are more than --max-pixels, {}", header.width, header.height, max_pixels));
  }
  skip_raster(header);
  pass_on();
  sink_ = nullptr;
  return true;
}

void PnmStream::copy_rest(const Sink& sink) {
  sink_ = &sink;
  do {
    next_ = end_;
  } while (buffer_at_least(1));
  sink_ = nullptr;
}

}  // namespace pyrblur::cli::batch
