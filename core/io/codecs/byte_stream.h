#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/io/codecs/file.h"

namespace pyrblur::io {

// Bytes from a pipe or a file, read once from start to end. It never waits for a byte that nobody asked for,
// so a picture in a pipe can be answered before the next is sent.
class ByteStream {
 public:
  using Source = std::function<std::size_t(std::span<char>)>;  // gives 0 only at the end
  using Sink = std::function<void(std::string_view)>;
  static constexpr int kEnd = -1;
  static constexpr std::size_t kLongestPeek = 1 << 16;

  explicit ByteStream(Source source) : source_(std::move(source)) {}
  // From where `file` stands. What is skipped is not read.
  explicit ByteStream(File& file);

  // These consume nothing. The next `count` bytes, or fewer at the end;
  std::string_view peek(std::size_t count);
  // the next byte, or kEnd;
  int peek() { return next_ < end_ || fill(1) ? static_cast<unsigned char>(buffer_[next_]) : kEnd; }
  // and all that has arrived, which is nothing only at the end.
  std::string_view available();

  // False if the end came first.
  bool skip(std::uint64_t count);
  std::uint64_t position() const { return origin_ + next_; }

  // Gives `sink`, if there is one, all that `consume` consumes.
  void record(const Sink& sink, const std::function<void()>& consume);

 private:
  bool fill(std::size_t count);
  void pass_on();

  Source source_;
  File* file_ = nullptr;
  Sink sink_;
  std::vector<char> buffer_ = std::vector<char>(kLongestPeek);
  std::uint64_t origin_ = 0;  // the position of the buffer's start
  std::size_t passed_ = 0;
  std::size_t next_ = 0;
  std::size_t end_ = 0;
};

}  // namespace pyrblur::io
