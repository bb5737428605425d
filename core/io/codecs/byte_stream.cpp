#include "core/io/codecs/byte_stream.h"

#include <algorithm>
#include <cstring>
#include <utility>

namespace pyrblur::io {

ByteStream::ByteStream(File& file)
    : source_([&file](std::span<char> buffer) {
        return std::fread(buffer.data(), 1, buffer.size(), file.handle());
      }),
      file_(&file),
      origin_(file.position()) {}

bool ByteStream::fill(std::size_t count) {
  while (end_ - next_ < count) {
    pass_on();
    std::memmove(buffer_.data(), buffer_.data() + next_, end_ - next_);
    origin_ += next_;
    end_ -= next_;
    passed_ = next_ = 0;
    const std::size_t added = source_(std::span(buffer_).subspan(end_));
    if (added == 0) return false;
    end_ += added;
  }
  return true;
}

void ByteStream::pass_on() {
  const std::size_t first = std::exchange(passed_, next_);
  if (sink_ && next_ > first) sink_({buffer_.data() + first, next_ - first});
}

std::string_view ByteStream::peek(std::size_t count) {
  fill(std::min(count, kLongestPeek));
  return {buffer_.data() + next_, std::min(count, end_ - next_)};
}

std::string_view ByteStream::available() {
  fill(1);
  return {buffer_.data() + next_, end_ - next_};
}

bool ByteStream::skip(std::uint64_t count) {
  if (count > end_ - next_ && file_ != nullptr && !sink_) {
    const std::uint64_t left = file_->size() - std::min(position(), file_->size());
    origin_ = position() + std::min(count, left);
    passed_ = next_ = end_ = 0;
    file_->seek(origin_);
    return count <= left;
  }
  while (count > end_ - next_) {
    count -= end_ - next_;
    next_ = end_;
    if (!fill(1)) return false;
  }
  next_ += count;
  return true;
}

void ByteStream::record(const Sink& sink, const std::function<void()>& consume) {
  passed_ = next_;
  sink_ = sink;
  try {
    consume();
    pass_on();
  } catch (...) {
    sink_ = nullptr;
    throw;
  }
  sink_ = nullptr;
}

}  // namespace pyrblur::io
