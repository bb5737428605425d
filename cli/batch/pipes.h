#pragma once

#include <mutex>
#include <optional>

#include "cli/system/place.h"
#include "cli/system/temp_file.h"
#include "core/io/codecs/byte_stream.h"

// Codecs need to seek, so all data that comes from or goes to a pipe passes through a temporary file.
namespace pyrblur::cli::batch {

// An input that is standard input, a FIFO or a process substitution. Nothing is opened or read before it is
// needed.
class InputPipe {
 public:
  explicit InputPipe(Place place) : place_(std::move(place)) {}
  // Makes an input of one frame that has already been cut from a stream.
  InputPipe(Place place, TempFile frame) : place_(std::move(place)), spool_(std::move(frame)) {}

  const Place& place() const { return place_; }
  io::ByteStream& stream();
  // Copies the rest of the pipe to a regular file, and returns its path. Several jobs may call this at once.
  std::filesystem::path spool();

 private:
  Place place_;
  Descriptor opened_;
  std::optional<io::ByteStream> stream_;
  std::mutex spooling_;
  std::optional<TempFile> spool_;
  std::exception_ptr failure_;
};

// An output that is standard output, a FIFO or a device. Only complete images are sent to it.
class OutputPipe {
 public:
  OutputPipe(Place place, std::string name) : place_(std::move(place)), name_(std::move(name)) {}
  void send(const TempFile& image);

 private:
  Place place_;
  std::string name_;
  Descriptor opened_;
};

// Lets a process that is waiting at the other end of a FIFO see that no data will come.
void hang_up(const Place& place);

}  // namespace pyrblur::cli::batch
