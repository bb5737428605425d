#include "cli/system/descriptor.h"

#include <fmt/format.h>
#include <poll.h>
#include <unistd.h>

#include <array>
#include <system_error>

#include "cli/system/shutdown.h"
#include "core/error.h"

namespace pyrblur::cli {
namespace {

// Whether the call that has just failed is worth repeating.
bool wait_to_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd request{.fd = descriptor, .events = event};
  poll(&request, 1, -1);
  return true;
}

}  // namespace

Descriptor::~Descriptor() {
  if (number_ >= 0) close(number_);
}

void throw_system_error(std::string_view action) {
  throw Error(fmt::format("{}: {}", action, std::generic_category().message(errno)));
}

std::size_t read_some(int descriptor, std::span<char> buffer) {
  while (true) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count >= 0) return count;
    if (!wait_to_retry(descriptor, POLLIN)) throw_system_error("cannot read");
  }
}

std::string read_to_end(int descriptor) {
  std::string bytes;
  std::array<char, 16384> buffer;
  while (const std::size_t count = read_some(descriptor, buffer)) bytes.append(buffer.data(), count);
  return bytes;
}

void write_bytes(int descriptor, std::string_view bytes, std::string_view name) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (errno == EPIPE) {
      end_now(ExitCode::pipe_closed);
    } else if (!wait_to_retry(descriptor, POLLOUT)) {
      throw_system_error(fmt::format("cannot write to {}", name));
    }
  }
}

}  // namespace pyrblur::cli
