#pragma once

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <string_view>

namespace pyrblur::io {

[[noreturn]] void throw_truncated();
// Throws the Error for a file that changed while it was being read.
[[noreturn]] void throw_changed();
// Throws the Error for a failed write, with the cause that errno holds.
[[noreturn]] void throw_write_failure();

// A buffered file whose every failure throws Error.
class File {
 public:
  enum class Mode { read, write, update, append };
  File(const std::string& path, Mode mode);

  void read(void* bytes, std::size_t count);
  // Reads `count` bytes, or fewer at the end of the file.
  std::string read_up_to(std::size_t count);
  void write(const void* bytes, std::size_t count);
  void write(std::string_view bytes) { write(bytes.data(), bytes.size()); }
  void seek(std::uint64_t position);
  std::uint64_t position() const;
  std::uint64_t size() const;
  // Closes the file. A writer must call this, because a full disk is often detected only here.
  void close();

  std::FILE* handle() const { return handle_.get(); }

 private:
  struct Close {
    void operator()(std::FILE* handle) const { std::fclose(handle); }
  };
  std::unique_ptr<std::FILE, Close> handle_;
};

// An output file for libraries that lose write errors. It records the first error and ignores all later
// writes. check() and close() throw the recorded error.
class QuietFile {
 public:
  explicit QuietFile(const std::string& path) : file_(path, File::Mode::write) {}

  void write(const void* bytes, std::size_t count);
  void seek(std::uint64_t position);
  std::uint64_t position() const { return position_; }
  std::uint64_t size() const { return size_; }

  void check() const;
  void close();

 private:
  template <class Step>
  void attempt(const Step& step);

  File file_;
  std::uint64_t position_ = 0;
  std::uint64_t size_ = 0;
  std::string failure_;
};

}  // namespace pyrblur::io
