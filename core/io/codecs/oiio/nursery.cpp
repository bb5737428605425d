#include "core/io/codecs/oiio/nursery.h"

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
#include "core/io/codecs/file.h"

namespace pyrblur::io {
namespace {

[[noreturn]] void throw_cannot_start() {
  throw Error("cannot start a process to read the file: " + std::generic_category().message(errno));
}

// Repeats a send or a receive until all is through.
void transfer(std::size_t count, const auto& step) {
  for (std::size_t done = 0; done < count;) {
    const ssize_t more = step(done);
    if (more > 0) done += more;
    if (more == 0 || (more < 0 && errno != EINTR))
      throw Error("the file is corrupt, or so large that its reader ran out of memory");
  }
}

std::pair<Connection, Connection> connected_pair(int type) {
  int sockets[2];
  if (socketpair(AF_UNIX, type | SOCK_CLOEXEC, 0, sockets) != 0) throw_cannot_start();
  return {Connection(sockets[0]), Connection(sockets[1])};
}

// A worker's socket and its file, on their way to the nursery.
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

// Lets go of the parent's files, so that its pipes close when it closes them. Returns where `kept` is now.
int leave_parent(int kept) {
  constexpr int kFirstFree = STDERR_FILENO + 1;
  dup2(kept, kFirstFree);
  closefrom(kFirstFree + 1);
  const int nowhere = open("/dev/null", O_RDWR);
  for (int standard = 0; standard < kFirstFree; ++standard) dup2(nowhere, standard);
  // Ctrl-C reaches the whole group, and is the parent's to act on.
  for (const int ignored : {SIGCHLD, SIGINT, SIGTERM, SIGHUP}) std::signal(ignored, SIG_IGN);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  return kFirstFree;
}

[[noreturn]] void run_worker(Nursery::Work work, const Request::Descriptors& descriptors) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  try {
    work(Connection(descriptors[0]), "/proc/self/fd/" + std::to_string(descriptors[1]));
  } catch (...) {
    _exit(1);
  }
  _exit(0);
}

Connection fork_nursery(Nursery::Work work) {
  auto [ours, theirs] = connected_pair(SOCK_SEQPACKET);
  const pid_t child = fork();
  if (child < 0) throw_cannot_start();
  if (child > 0) return std::move(ours);

  close(ours.socket());
  const int requests = leave_parent(theirs.socket());
  for (Request::Descriptors descriptors; Request().receive(requests, descriptors);) {
    if (fork() == 0) run_worker(work, descriptors);
    for (const int descriptor : descriptors) close(descriptor);
  }
  _exit(0);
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

void Connection::send_text(std::string_view text) const {
  send(text.size());
  send_bytes(text.data(), text.size());
}

std::string Connection::receive_text() const {
  std::string text(receive<std::size_t>(), '\0');
  receive_bytes(text.data(), text.size());
  return text;
}

Nursery::Nursery(Work work) : requests_(fork_nursery(work)) {}

Connection Nursery::start(const std::string& path) const {
  const File file(path, File::Mode::read);
  auto [ours, theirs] = connected_pair(SOCK_STREAM);
  if (!Request().send(requests_.socket(), {theirs.socket(), fileno(file.handle())})) throw_cannot_start();
  return std::move(ours);
}

}  // namespace pyrblur::io
