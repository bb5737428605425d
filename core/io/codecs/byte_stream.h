#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/io/codecs/file.h"

namespace pyrblur::io {

// Reads the bytes of a pipe or a file once, from start to end. The stream never waits for a byte that was not
// requested, so a picture from a pipe can be processed and answered before the next one is sent.
class ByteStream {
 public:
  using Source = std::function<std::size_t(std::span<char>)>;  // A source returns 0 only at the end.
  using Sink = std::function<void(std::string_view)>;
  static constexpr int kEnd = -1;
  static constexpr std::size_t kLongestPeek = 1 << 16;

  explicit ByteStream(Source source) : source_(std::move(source)) {}
  // Reads from the current position of `file`. Skipped bytes are not read from the file.
  explicit ByteStream(File& file);

  // Returns the next `count` bytes, or fewer at the end, without consuming them.
  std::string_view peek(std::size_t count);
  // Returns the next byte, or kEnd, without consuming it.
  int peek() { return next_ < end_ || fill(1) ? static_cast<unsigned char>(buffer_[next_]) : kEnd; }
  // Returns all the bytes that have arrived, without consuming them. The result is empty only at the end.
  std::string_view available();

  // Consumes `count` bytes. Returns false if the stream ends first.
  bool skip(std::uint64_t count);
  std::uint64_t position() const { return origin_ + next_; }

  // Calls `consume`, and passes every byte that it consumes to `sink`, if there is a sink.
  void record(const Sink& sink, const std::function<void()>& consume);

 private:
  bool fill(std::size_t count);
  void pass_on();

  Source source_;
  File* file_ = nullptr;
  Sink sink_;
  std::vector<char> buffer_ = std::vector<char>(kLongestPeek);
  std::uint64_t origin_ = 0;  // This is the stream position of the buffer's first byte.
  std::size_t passed_ = 0;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

}  // namespace pyrblur::io
