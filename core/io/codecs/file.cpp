#include "core/io/codecs/file.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <system_error>

#include "core/error.h"

namespace pyrblur::io {
namespace {

// In the order of File::Mode.
constexpr const char* kModes[] = {"rbe", "w+be", "r+be", "abe"};

[[noreturn]] void throw_errno(const char* what) {
  const int cause = errno;
  throw Error(what + (": " + std::generic_category().message(cause)));
}

}  // namespace

void throw_truncated() { throw Error("the file is truncated"); }

void throw_changed() { throw Error("the file changed while it was being read"); }
void throw_write_failure() { throw_errno("cannot write the output"); }

File::File(const std::string& path, Mode mode)
    : handle_(std::fopen(path.c_str(), kModes[static_cast<int>(mode)])) {
  if (handle_) return;
  if (mode == Mode::read) throw_errno("cannot open the file");
  throw_write_failure();
}

void File::read(void* bytes, std::size_t count) {
  if (std::fread(bytes, 1, count, handle()) == count) return;
  if (std::ferror(handle()) != 0) throw_errno("cannot read the file");
  throw_truncated();
}

std::string File::read_up_to(std::size_t count) {
  const std::uint64_t end = size();
  std::string bytes(std::min<std::uint64_t>(count, end - std::min(end, position())), '\0');
  read(bytes.data(), bytes.size());
  return bytes;
}

void File::write(const void* bytes, std::size_t count) {
  if (count > 0 && std::fwrite(bytes, 1, count, handle()) != count) throw_write_failure();
}

void File::seek(std::uint64_t position) {
  if (fseeko(handle(), static_cast<off_t>(position), SEEK_SET) == 0) return;
  // Seeking flushes.
  if (std::ferror(handle()) != 0) throw_write_failure();
  throw_truncated();
}

std::uint64_t File::position() const { return ftello(handle()); }

std::uint64_t File::size() const {
  struct stat status{};
  if (fstat(fileno(handle()), &status) != 0) throw_errno("cannot read the file");
  return status.st_size;
}

void File::close() {
  if (std::fclose(handle_.release()) != 0) throw_write_failure();
}

template <class Step>
void QuietFile::attempt(const Step& step) {
  try {
    if (failure_.empty()) step();
  } catch (const Error& error) {
    failure_ = error.what();
  }
}

void QuietFile::write(const void* bytes, std::size_t count) {
  attempt([&] { file_.write(bytes, count); });
  position_ += count;
  size_ = std::max(size_, position_);
}

void QuietFile::seek(std::uint64_t position) {
  if (position != position_) attempt([&] { file_.seek(position); });
  position_ = position;
}

void QuietFile::check() const {
  if (!failure_.empty()) throw Error(failure_);
}

void QuietFile::close() {
  attempt([&] { file_.close(); });
  check();
}

}  // namespace pyrblur::io
