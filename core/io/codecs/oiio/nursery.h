#pragma once

#include <string>
#include <string_view>
#include <type_traits>
#include <utility>

// OpenImageIO's readers can crash on a damaged file, and some print to the terminal. So each runs in a
// process of its own, where a crash fails one file.
namespace pyrblur::io {

// One end of a socket. Throws Error once the other end is gone.
class Connection {
 public:
  explicit Connection(int socket) : socket_(socket) {}
  Connection(Connection&& other) noexcept : socket_(std::exchange(other.socket_, -1)) {}
  ~Connection();

  void send_bytes(const void* bytes, std::size_t count) const;
  void receive_bytes(void* bytes, std::size_t count) const;
  void send_text(std::string_view text) const;
  std::string receive_text() const;

  template <class T>
  requires std::is_trivially_destructible_v<T>
  void send(const T& value) const { send_bytes(&value, sizeof value); }

  template <class T>
  requires std::is_trivially_destructible_v<T> T receive()
  const {
    T value;
    receive_bytes(&value, sizeof value);
    return value;
  }

  int socket() const { return socket_; }

 private:
  int socket_;
};

// A process that forks the workers. It is forked before any thread can hold one of OpenImageIO's locks, and
// has no threads itself. It ends, with its workers, when this process does.
class Nursery {
 public:
  using Work = void (*)(const Connection& parent, const std::string& path);
  explicit Nursery(Work work);

  // Starts a worker on a file. Safe to call from several threads.
  Connection start(const std::string& path) const;

 private:
  Connection requests_;
};

}  // namespace pyrblur::io
