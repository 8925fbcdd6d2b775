#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "libbase/process/child.h"
#include "librender/methods/remote/remote_options.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

/// Tries `condition` until it holds. False if it has not after a minute.
[[nodiscard]] bool eventually(const std::function<bool()>& condition);

/// A running `gangway serve` on loopback, with no token in its environment. It is killed with this.
class ServerProcess {
 public:
  /// Returns once it listens.
  explicit ServerProcess(const std::string& store, const std::vector<std::string>& more = {}, std::uint16_t port = 0);

  [[nodiscard]] render::remote::Endpoint endpoint() const { return {"127.0.0.1", port_}; }
  /// Waits until its standard error holds `text`.
  [[nodiscard]] bool says(const std::string& text) const;
  /// Returns once it has stopped.
  void pause() const;
  void resume() const;
  /// Returns its exit status, or 128 plus the signal that ended it.
  int end(int signal);

 private:
  TemporaryFolder folder_;
  std::optional<Child> process_;
  std::uint16_t port_ = 0;
};

/// A bare TCP socket on loopback, for a peer that does not follow the protocol.
class BareSocket {
 public:
  [[nodiscard]] static BareSocket connectedTo(std::uint16_t port);
  /// On any free port.
  [[nodiscard]] static BareSocket listening();
  BareSocket(BareSocket&& other) noexcept;
  ~BareSocket();

  [[nodiscard]] std::uint16_t port() const;
  [[nodiscard]] BareSocket accept() const;
  void send(std::string_view bytes) const;

 private:
  explicit BareSocket(int descriptor);

  int descriptor_;
};

}  // namespace gangway
