#include "libbase/process/isolated.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <ctime>
#include <mutex>
#include <system_error>
#include <utility>

#include "libbase/process/descriptor.h"

namespace gangway {
namespace {

/// What the forker is asked. A socket comes with it, over which the child gets its input and answers.
struct Order {
  /// The forker is a copy of this program, so the address holds there too.
  IsolatedFunction function = nullptr;
  int processorSeconds = 0;
};

/// An Order and a descriptor, as sendmsg and recvmsg take them.
struct Message {
  Message() = default;
  Message(const Message&) = delete;
  Message& operator=(const Message&) = delete;

  Order order;
  iovec data{&order, sizeof order};
  alignas(cmsghdr) std::array<char, CMSG_SPACE(sizeof(int))> control{};
  msghdr header{.msg_iov = &data, .msg_iovlen = 1, .msg_control = control.data(), .msg_controllen = control.size()};
};

struct Forker {
  std::mutex mutex;
  pid_t process = -1;
  Descriptor socket;
} forker;

/// Stops early if the other side has gone.
void sendAll(int socket, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = TEMP_FAILURE_RETRY(send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL));
    if (count <= 0) return;
    bytes = bytes.subspan(count);
  }
}

Bytes receiveAll(int socket) {
  Bytes bytes;
  std::array<std::byte, 1 << 14> piece{};
  while (true) {
    const ssize_t count = TEMP_FAILURE_RETRY(recv(socket, piece.data(), piece.size(), 0));
    if (count <= 0) return bytes;
    bytes.insert(bytes.end(), piece.begin(), piece.begin() + count);
  }
}

[[noreturn]] void runChild(const Order& order, int socket) {
  const auto seconds = static_cast<rlim_t>(order.processorSeconds);
  const rlimit time{seconds, seconds};
  setrlimit(RLIMIT_CPU, &time);
  // One byte first, which tells a call that failed from a process that never started.
  sendAll(socket, std::array<std::byte, 1>{});
  try {
    ByteWriter out;
    out.array(order.function(receiveAll(socket)));
    sendAll(socket, out.bytes());
  } catch (...) {
    // Nothing may unwind into the parent's copy of the stack.
  }
  _exit(0);
}

/// A child that is blocked uses no processor time, so its limit would never end it. One that merely has to share the
/// machine still uses some, and a limit by the clock would make the result depend on the load.
void awaitChild(pid_t child, const sigset_t& ended, int stillSeconds) {
  clockid_t clock{};
  clock_getcpuclockid(child, &clock);
  timespec before{};
  const timespec second{.tv_sec = 1};
  for (int still = 0; waitpid(child, nullptr, WNOHANG) == 0;) {
    if (sigtimedwait(&ended, nullptr, &second) >= 0) continue;
    timespec used{};
    clock_gettime(clock, &used);
    still = used.tv_sec == before.tv_sec && used.tv_nsec == before.tv_nsec ? still + 1 : 0;
    before = used;
    if (still >= stillSeconds) kill(child, SIGKILL);
  }
}

/// A failure is expected of a child, so it leaves no message and no core file, and runs none of the program's handlers.
/// It holds none of the program's files either, whose closing others may wait for. `socket` becomes standard input.
void detachFromProgram(int socket) {
  for (const int signal : {SIGSEGV, SIGABRT, SIGFPE, SIGBUS, SIGILL, SIGCHLD, SIGINT, SIGTERM})
    std::signal(signal, SIG_DFL);
  const rlimit noCore{0, 0};
  setrlimit(RLIMIT_CORE, &noCore);
  dup2(socket, STDIN_FILENO);
  const int nowhere = open("/dev/null", O_WRONLY);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  closefrom(STDERR_FILENO + 1);
}

/// It allocates nothing, so every child starts with the same heap, and what orders things by address gives the same
/// each time.
[[noreturn]] void runForker(int orders) {
  detachFromProgram(orders);
  sigset_t ended;
  sigemptyset(&ended);
  sigaddset(&ended, SIGCHLD);
  sigprocmask(SIG_BLOCK, &ended, nullptr);
  while (true) {
    Message message;
    if (TEMP_FAILURE_RETRY(recvmsg(STDIN_FILENO, &message.header, 0)) <= 0) _exit(0);
    const cmsghdr* control = CMSG_FIRSTHDR(&message.header);
    if (control == nullptr) continue;
    int socket = -1;
    std::memcpy(&socket, CMSG_DATA(control), sizeof socket);
    const pid_t child = fork();
    if (child == 0) runChild(message.order, socket);
    close(socket);
    if (child > 0) awaitChild(child, ended, message.order.processorSeconds);
  }
}

void sendOrder(const Order& order, int socket) {
  Message message;
  message.order = order;
  const cmsghdr control{.cmsg_len = CMSG_LEN(sizeof socket), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
  std::memcpy(message.control.data(), &control, sizeof control);
  std::memcpy(message.control.data() + CMSG_LEN(0), &socket, sizeof socket);
  const std::scoped_lock lock(forker.mutex);
  if (TEMP_FAILURE_RETRY(sendmsg(forker.socket.number(), &message.header, MSG_NOSIGNAL)) < 0)
    throw std::system_error(errno, std::generic_category(), "cannot start a process");
}

}  // namespace

void startIsolation() {
  const std::scoped_lock lock(forker.mutex);
  if (forker.process > 0) return;
  auto [ours, theirs] = socketPair(SOCK_SEQPACKET);
  forker.process = fork();
  if (forker.process < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (forker.process == 0) runForker(theirs.number());
  forker.socket = std::move(ours);
}

void stopIsolation() {
  const std::scoped_lock lock(forker.mutex);
  if (forker.process < 0) return;
  forker.socket.close();
  TEMP_FAILURE_RETRY(waitpid(forker.process, nullptr, 0));
  forker.process = -1;
}

std::optional<Bytes> callIsolated(IsolatedFunction function, std::span<const std::byte> input, int processorSeconds) {
  startIsolation();
  auto [ours, theirs] = socketPair(SOCK_STREAM);
  sendOrder({function, processorSeconds}, theirs.number());
  theirs.close();
  sendAll(ours.number(), input);
  shutdown(ours.number(), SHUT_WR);
  const Bytes reply = receiveAll(ours.number());
  if (reply.empty()) throw std::system_error(EAGAIN, std::generic_category(), "cannot start a process");
  try {
    return ByteReader(std::span(reply).subspan(1)).array<std::byte>();
  } catch (const MalformedData&) {
    return std::nullopt;
  }
}

}  // namespace gangway
