#pragma once

#include <string>
#include <string_view>
#include <utility>

// OpenImageIO, cfitsio and the video codecs can crash or assert on a file's content, and some of them print
// to the terminal. So each use of such a library runs in a worker process, where a crash fails only one file.
// Workers are forked from a fork server, so that the library is loaded only once.
namespace pyrblur::io {

// One end of a socket. Its methods throw Error once the other end is closed.
class Connection {
 public:
  explicit Connection(int socket) : socket_(socket) {}
  Connection(Connection&& other) noexcept : socket_(std::exchange(other.socket_, -1)) {}
  ~Connection();

  void send_bytes(const void* bytes, std::size_t count) const;
  void receive_bytes(void* bytes, std::size_t count) const;
  // These two functions transfer a message together with its length.
  void send(std::string_view message) const;
  std::string receive() const;

  int socket() const { return socket_; }

 private:
  int socket_;
};

// This program's handle on a fork server. The server and its workers exit when this program does.
class ForkServer {
 public:
  // Starts `program` as the server. Throws Error, with the dynamic loader's message, if it does not start.
  explicit ForkServer(const std::string& program);

  // Forks a worker for the open file descriptor `file`. This is safe to call from several threads.
  Connection start(int file) const;

 private:
  Connection requests_;
};

// run_fork_server() is the server's main loop, which calls `work` in each new worker. The worker can open its
// file under the name `path`.
using WorkerMain = void (*)(const Connection& parent, const std::string& path);
void run_fork_server(WorkerMain work);

}  // namespace pyrblur::io
