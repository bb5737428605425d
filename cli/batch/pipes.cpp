#include "cli/batch/pipes.h"

#include <fcntl.h>

#include "core/error.h"

namespace pyrblur::cli::batch {
namespace {

int open_once(const Place& place, int access, Descriptor& opened) {
  if (place.descriptor >= 0) return place.descriptor;
  if (!opened) opened = Descriptor(open(place.path.c_str(), access | O_NOCTTY | O_CLOEXEC));
  if (!opened) throw_system_error("cannot open " + place.path);
  return opened.get();
}

}  // namespace

io::ByteStream& InputPipe::stream() {
  if (!stream_) {
    const int descriptor = open_once(place_, O_RDONLY, opened_);
    stream_.emplace([descriptor](std::span<char> buffer) { return read_some(descriptor, buffer); });
  }
  return *stream_;
}

std::filesystem::path InputPipe::spool() {
  const std::lock_guard lock(spooling_);
  // A failed read cannot be repeated, because the bytes that it consumed are gone.
  if (failure_) std::rethrow_exception(failure_);
  if (spool_) return spool_->path();
  try {
    TempFile file = TempFile::scratch();
    for (std::string_view bytes; !(bytes = stream().available()).empty(); stream().skip(bytes.size()))
      file.append(bytes);
    return spool_.emplace(std::move(file)).path();
  } catch (const Error&) {
    failure_ = std::current_exception();
    throw;
  }
}

void OutputPipe::send(const TempFile& image) {
  image.copy_to(open_once(place_, O_WRONLY, opened_), name_ == "-" ? "standard output" : name_);
}

void hang_up(const Place& place) {
  if (place.kind != Place::Kind::pipe || place.descriptor >= 0) return;
  const Descriptor closed_at_once(open(place.path.c_str(), O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
}

}  // namespace pyrblur::cli::batch
