#pragma once

#include "librender/cull/cull_options.h"
#include "librender/cull/culler.h"
#include "librender/remote/remote_options.h"

namespace gangway {

class GlContext;

/// Takes visible sets from `gangway serve`. While a server is gone or late it culls with `hzb` here, and it reconnects
/// by itself. Geometry must be in graphics memory, whatever method the server runs.
class RemoteCuller : public Culler {
 public:
  /// How many servers `mode` uses, of `given`. 0 if it is to run here.
  [[nodiscard]] static std::size_t serversFor(CullMode mode, std::size_t given);

  /// It does not wait for the servers. `context` is the caller's, and must outlive the culler.
  [[nodiscard]] static std::unique_ptr<RemoteCuller> create(const CullOptions& cull, const RemoteOptions& remote,
                                                            std::uint64_t geometryHash, GlContext& context);

  /// Gives the servers a moment to answer. Throws std::runtime_error if one has refused for good, as for another store.
  virtual void meetServers() = 0;

  /// What the servers run, never kAuto.
  [[nodiscard]] virtual CullMode mode() const = 0;
  [[nodiscard]] virtual RemoteStatus status() const = 0;
  [[nodiscard]] virtual NetworkUse networkUse() const = 0;
};

}  // namespace gangway
