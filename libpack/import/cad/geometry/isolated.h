#pragma once

#include <optional>
#include <span>

#include "libpack/import/sink.h"

namespace gangway::packing {

/// It sees nothing of its caller but the positions and indices of these meshes.
using MeshMaker = std::optional<Mesh> (*)(std::span<const Mesh>);

/// Forks the process that forks each child in turn, unless it runs already. Call it before any thread is started: a
/// copy of a process that has threads may inherit a lock that nobody will release. Throws std::system_error.
void startMeshProcesses();
/// Ends that process, and waits for it. It also ends by itself when this one does.
void stopMeshProcesses();

/// Runs `make` in a process of its own, and gives the positions and indices that it returns. Nothing if it returns
/// nothing, throws, crashes, uses more than `processorSeconds`, or stands still for as long. Any thread may call it.
/// Throws std::system_error if no process can be started.
[[nodiscard]] std::optional<Mesh> meshInChildProcess(MeshMaker make, std::span<const Mesh> meshes,
                                                     int processorSeconds);

}  // namespace gangway::packing
