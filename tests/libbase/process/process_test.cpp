#include <sys/socket.h>
#include <unistd.h>

#include <catch2/catch.hpp>
#include <csignal>
#include <ctime>
#include <mutex>
#include <semaphore>

#include "libbase/process/child.h"
#include "libbase/process/isolated.h"
#include "tests/support/temporary_folder.h"

namespace gangway {
namespace {

/// Waits for a byte. Nothing once all who could write have gone.
std::optional<char> readByte(const Descriptor& from) {
  char byte = 0;
  return ::read(from.number(), &byte, 1) == 1 ? std::optional(byte) : std::nullopt;
}

TEST_CASE("a child gets its arguments, variables and files, and reports how it ended") {
  const TemporaryFolder folder;
  Child child({.command = {"sh", "-c", R"(cat; echo "$0 $WORD"; echo oh >&2; exit 7)", "a *"},
               .variables = {"WORD=b"},
               .output = folder / "out",
               .errors = folder / "err"});
  CHECK(child.wait().code == 7);
  CHECK(child.hasEnded());
  CHECK(child.kill().code == 7);
  CHECK(contentsOf(folder / "out") == "a * b\n");
  CHECK(contentsOf(folder / "err") == "oh\n");
  CHECK(Child({.command = {"sh", "-c", "kill -KILL $$"}}).wait().signal == SIGKILL);
  CHECK_THROWS_AS(Child({.command = {folder / "missing"}}), std::system_error);
}

TEST_CASE("destroying a group's leader ends what it started") {
  auto [ours, theirs] = socketPair(SOCK_STREAM);
  {
    const Child child({.command = {"sh", "-c", "(printf a; sleep 20; printf b) >&3 & wait"},
                       .channel = std::move(theirs),
                       .channelNumber = 3,
                       .ownGroup = true});
    REQUIRE(readByte(ours) == 'a');
    CHECK_FALSE(child.hasEnded());
  }
  CHECK_FALSE(readByte(ours));
}

TEST_CASE("a child can be made to end with a parent that is killed") {
  auto [reading, writing] = pipeEnds();
  const pid_t parent = ::fork();
  if (parent == 0) {
    std::signal(SIGTERM, SIG_IGN);
    const Child child({.command = {"sh", "-c", "sleep 20 2>&-; printf b >&2"},
                       .channel = std::move(writing),
                       .channelNumber = STDERR_FILENO,
                       .ownGroup = true,
                       .endsWithParent = true});
    std::raise(SIGKILL);
  }
  writing.close();  // NOLINT(bugprone-use-after-move): only the forked child moved it.
  CHECK_FALSE(readByte(reading));
}

using Input = std::span<const std::byte>;

Bytes echo(Input input) { return {input.begin(), input.end()}; }

TEST_CASE("a crash, an exception, an endless loop or a deadlock costs only its own call") {
  const IsolatedFunction crash = [](Input) {
    std::raise(SIGSEGV);
    return Bytes{};
  };
  const IsolatedFunction thrower = [](Input) -> Bytes { throw std::bad_alloc(); };
  const IsolatedFunction spin = [](Input) {
    while (std::clock() >= 0) {
    }
    return Bytes{};
  };
  const IsolatedFunction deadlock = [](Input) {
    std::binary_semaphore(0).acquire();
    return Bytes{};
  };
  // Larger than a socket's buffer.
  Bytes input(1 << 21);
  input.back() = std::byte{1};
  for (const IsolatedFunction fail : {crash, thrower, spin, deadlock}) {
    CHECK_FALSE(callIsolated(fail, input, 1).has_value());
    CHECK((callIsolated(echo, input, 10) == input));
  }
}

TEST_CASE("a lock that the caller holds is not held in an isolated call") {
  static std::mutex mutex;
  const IsolatedFunction takeLock = [](Input) {
    const std::scoped_lock lock(mutex);
    return Bytes{};
  };
  startIsolation();
  const std::scoped_lock lock(mutex);
  CHECK(callIsolated(takeLock, {}, 10).has_value());
}

}  // namespace
}  // namespace gangway
