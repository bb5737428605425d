#include "core/io/codecs/remote/fork_server.h"

#include <fcntl.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>

#include "core/error.h"
#include "core/io/codecs/process.h"

namespace pyrblur::io {
namespace {

[[noreturn]] void throw_cannot_start() {
  throw Error("cannot start a process for its codec: " + std::generic_category().message(errno));
}

// Repeats a send or a receive until all is through.
void transfer(std::size_t count, const auto& step) {
  for (std::size_t done = 0; done < count;) {
    const ssize_t more = step(done);
    if (more > 0) done += more;
    if (more == 0 || (more < 0 && errno != EINTR))
      throw Error("its codec crashed on it; the file is corrupt, or memory ran out");
  }
}

std::pair<Connection, Connection> connected_pair(int type) {
  int sockets[2];
  if (socketpair(AF_UNIX, type | SOCK_CLOEXEC, 0, sockets) != 0) throw_cannot_start();
  return {Connection(sockets[0]), Connection(sockets[1])};
}

// A worker's socket and its file, on their way to the fork server.
struct Request {
  using Descriptors = std::array<int, 2>;
  char byte = 0;
  iovec body{&byte, 1};
  alignas(cmsghdr) char control[CMSG_SPACE(sizeof(Descriptors))] = {};
  msghdr message{.msg_iov = &body, .msg_iovlen = 1, .msg_control = control, .msg_controllen = sizeof control};

  bool send(int socket, const Descriptors& descriptors) {
    cmsghdr* const header = CMSG_FIRSTHDR(&message);
    header->cmsg_len = CMSG_LEN(sizeof descriptors);
    header->cmsg_level = SOL_SOCKET;
    header->cmsg_type = SCM_RIGHTS;
    std::memcpy(CMSG_DATA(header), descriptors.data(), sizeof descriptors);
    return TEMP_FAILURE_RETRY(sendmsg(socket, &message, MSG_NOSIGNAL)) == 1;
  }

  bool receive(int socket, Descriptors& descriptors) {
    if (TEMP_FAILURE_RETRY(recvmsg(socket, &message, 0)) != 1 || CMSG_FIRSTHDR(&message) == nullptr)
      return false;
    std::memcpy(descriptors.data(), CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof descriptors);
    return true;
  }
};

constexpr int kRequests = STDERR_FILENO + 1;
constexpr std::string_view kReady = "ready";

[[noreturn]] void run_worker(WorkerMain work, const Request::Descriptors& descriptors) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  try {
    work(Connection(descriptors[0]), "/proc/self/fd/" + std::to_string(descriptors[1]));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

Connection start_fork_server(const std::string& program) {
  auto [ours, theirs] = connected_pair(SOCK_SEQPACKET);
  // Until it is ready, its standard error comes here too, which is where the loader complains.
  if (!start_process({program}, {-1, -1, theirs.socket(), theirs.socket()}))
    throw Error(program + ": " + std::generic_category().message(errno));
  {
    const Connection closed = std::move(theirs);
  }
  std::string complaint;
  for (std::array<char, 1024> piece;;) {
    const ssize_t count = TEMP_FAILURE_RETRY(recv(ours.socket(), piece.data(), piece.size(), 0));
    if (count <= 0)
      throw Error(complaint.empty() ? program + " ended at once" : complaint.substr(0, complaint.find('\n')));
    if (std::string_view(piece.data(), count) == kReady) return std::move(ours);
    if (complaint.empty()) complaint.assign(piece.data(), count);
  }
}

}  // namespace

Connection::~Connection() {
  if (socket_ >= 0) close(socket_);
}

void Connection::send_bytes(const void* bytes, std::size_t count) const {
  transfer(count, [&](std::size_t done) {
    return ::send(socket_, static_cast<const char*>(bytes) + done, count - done, MSG_NOSIGNAL);
  });
}

void Connection::receive_bytes(void* bytes, std::size_t count) const {
  transfer(count, [&](std::size_t done) {
    return recv(socket_, static_cast<char*>(bytes) + done, count - done, MSG_WAITALL);
  });
}

void Connection::send(std::string_view message) const {
  const std::size_t size = message.size();
  send_bytes(&size, sizeof size);
  send_bytes(message.data(), size);
}

std::string Connection::receive() const {
  std::size_t size = 0;
  receive_bytes(&size, sizeof size);
  std::string message(size, '\0');
  receive_bytes(message.data(), size);
  return message;
}

ForkServer::ForkServer(const std::string& program) : requests_(start_fork_server(program)) {}

Connection ForkServer::start(int file) const {
  auto [ours, theirs] = connected_pair(SOCK_STREAM);
  if (!Request().send(requests_.socket(), {theirs.socket(), file})) throw_cannot_start();
  return std::move(ours);
}

void run_fork_server(WorkerMain work) {
  dup2(STDOUT_FILENO, STDERR_FILENO);
  std::signal(SIGCHLD, SIG_IGN);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  Connection requests(kRequests);
  requests.send_bytes(kReady.data(), kReady.size());
  for (Request::Descriptors descriptors; Request().receive(kRequests, descriptors);) {
    if (fork() == 0) run_worker(work, descriptors);
    for (const int descriptor : descriptors) close(descriptor);
  }
}

}  // namespace pyrblur::io
