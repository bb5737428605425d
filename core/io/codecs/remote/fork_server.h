#pragma once

#include <string>
#include <string_view>
#include <utility>

// OpenImageIO, cfitsio and the video codecs can crash or assert on what a file holds, and some of them print
// to the terminal. So each use of one gets a worker process, where that fails one file. Workers are forked
// from a fork server, which loads the library only once.
namespace pyrblur::io {

// One end of a socket. Throws Error once the other end is gone.
class Connection {
 public:
  explicit Connection(int socket) : socket_(socket) {}
  Connection(Connection&& other) noexcept : socket_(std::exchange(other.socket_, -1)) {}
  ~Connection();

  void send_bytes(const void* bytes, std::size_t count) const;
  void receive_bytes(void* bytes, std::size_t count) const;
  // These two carry the length as well.
  void send(std::string_view message) const;
  std::string receive() const;

  int socket() const { return socket_; }

 private:
  int socket_;
};

// This program's handle on the fork server, which ends with its workers when this program does.
class ForkServer {
 public:
  // Throws Error, with the loader's complaint, if `program` does not start.
  explicit ForkServer(const std::string& program);

  // Starts a worker on an open file. Safe to call from several threads.
  Connection start(int file) const;

 private:
  Connection requests_;
};

// The fork server's own main loop. `path` opens the worker's file.
using Work = void (*)(const Connection& parent, const std::string& path);
void run_fork_server(Work work);

}  // namespace pyrblur::io
