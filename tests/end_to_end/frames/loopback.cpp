#include "tests/end_to_end/frames/loopback.h"

#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>
#include <utility>

#include "tests/support/process.h"

namespace gangway {
namespace {

sockaddr_in loopback(std::uint16_t port) {
  return {.sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
}

void check(bool succeeded, const char* what) {
  if (!succeeded) throw std::system_error(errno, std::generic_category(), what);
}

}  // namespace

bool eventually(const std::function<bool()>& condition) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  while (!condition()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  return true;
}

ServerProcess::ServerProcess(const std::string& store, const std::vector<std::string>& more, std::uint16_t port) {
  std::vector<std::string> command{"env",           "-u",
                                   "DISPLAY",       "-u",
                                   "GANGWAY_TOKEN", gangwayProgram(),
                                   "serve",         store,
                                   "--listen",      "127.0.0.1:" + std::to_string(port)};
  command.insert(command.end(), more.begin(), more.end());
  const std::string out = folder_ / "out";
  const std::string err = folder_ / "err";
  // A server that inherited the test's sockets would keep their connections open.
  ::close_range(STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  process_.emplace(ChildOptions{.command = std::move(command), .output = out, .errors = err});
  if (!eventually([&] { return contentsOf(out).ends_with('\n'); })) {
    throw std::runtime_error("the server does not listen: " + contentsOf(err));
  }
  const std::string line = contentsOf(out);
  port_ = static_cast<std::uint16_t>(std::stoi(line.substr(line.rfind(':') + 1)));
}

bool ServerProcess::says(const std::string& text) const {
  return eventually([&] { return contentsOf(folder_ / "err").find(text) != std::string::npos; });
}

void ServerProcess::pause() const {
  process_->signal(SIGSTOP);
  ::waitpid(process_->id(), nullptr, WUNTRACED);
}

void ServerProcess::resume() const { process_->signal(SIGCONT); }

int ServerProcess::end(int signal) {
  process_->signal(signal);
  return process_->wait().asInShell();
}

BareSocket::BareSocket(int descriptor) : descriptor_(descriptor) { check(descriptor >= 0, "no socket"); }
BareSocket::BareSocket(BareSocket&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)) {}

BareSocket::~BareSocket() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

BareSocket BareSocket::connectedTo(std::uint16_t port) {
  BareSocket socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address = loopback(port);
  check(::connect(socket.descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0, "connect");
  return socket;
}

BareSocket BareSocket::listening() {
  BareSocket socket(::socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const sockaddr_in address = loopback(0);
  check(::bind(socket.descriptor_, reinterpret_cast<const sockaddr*>(&address), sizeof(address)) == 0, "bind");
  check(::listen(socket.descriptor_, SOMAXCONN) == 0, "listen");
  return socket;
}

std::uint16_t BareSocket::port() const {
  sockaddr_in address{};
  socklen_t size = sizeof(address);
  check(::getsockname(descriptor_, reinterpret_cast<sockaddr*>(&address), &size) == 0, "getsockname");
  return ntohs(address.sin_port);
}

BareSocket BareSocket::accept() const { return BareSocket(::accept4(descriptor_, nullptr, nullptr, SOCK_CLOEXEC)); }

void BareSocket::send(std::string_view bytes) const {
  check(::send(descriptor_, bytes.data(), bytes.size(), MSG_NOSIGNAL) == std::ssize(bytes), "send");
}

}  // namespace gangway
