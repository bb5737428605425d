#include "core/io/codecs/oiio/staging_file.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cerrno>

#include "core/io/codecs/file.h"

namespace pyrblur::io {

StagingFile::StagingFile() : descriptor_(memfd_create("pyrblur", MFD_CLOEXEC)) {
  if (descriptor_ < 0) throw_write_failure();
}

StagingFile::~StagingFile() { close(descriptor_); }

std::string StagingFile::path() const { return "/proc/self/fd/" + std::to_string(descriptor_); }

void StagingFile::check() const {
  rlimit limit{};
  if (getrlimit(RLIMIT_FSIZE, &limit) != 0 ||
      static_cast<rlim_t>(lseek(descriptor_, 0, SEEK_END)) < limit.rlim_cur)
    return;
  errno = EFBIG;
  throw_write_failure();
}

void StagingFile::copy_to(const std::string& destination) const {
  constexpr std::size_t kPiece = std::size_t{1} << 20;
  check();
  File from(path(), File::Mode::read);
  File to(destination, File::Mode::write);
  for (std::string piece; !(piece = from.read_up_to(kPiece)).empty();) to.write(piece);
  to.close();
}

}  // namespace pyrblur::io
