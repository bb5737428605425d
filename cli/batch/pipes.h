#pragma once

#include <mutex>
#include <optional>

#include "cli/system/place.h"
#include "cli/system/temp_file.h"
#include "core/io/codecs/byte_stream.h"

// Codecs seek, so whatever comes from or goes to a pipe passes through a temporary file.
namespace pyrblur::cli::batch {

// Standard input, a FIFO or a process substitution. Nothing is opened or read before it is needed.
class InputPipe {
 public:
  explicit InputPipe(Place place) : place_(std::move(place)) {}
  // One frame, already cut from a stream.
  InputPipe(Place place, TempFile frame) : place_(std::move(place)), spool_(std::move(frame)) {}

  const Place& place() const { return place_; }
  io::ByteStream& stream();
  // A regular file with all that is left in the pipe. Several jobs may ask at once.
  std::filesystem::path spool();

 private:
  Place place_;
  Descriptor opened_;
  std::optional<io::ByteStream> stream_;
  std::mutex spooling_;
  std::optional<TempFile> spool_;
  std::exception_ptr failure_;
};

// Standard output, a FIFO or a device. It receives only whole images.
class OutputPipe {
 public:
  OutputPipe(Place place, std::string name) : place_(std::move(place)), name_(std::move(name)) {}
  void send(const TempFile& image);

 private:
  Place place_;
  std::string name_;
  Descriptor opened_;
};

// Lets whoever waits at the other end of a FIFO see that nothing will come.
void hang_up(const Place& place);

}  // namespace pyrblur::cli::batch
