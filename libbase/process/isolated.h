#pragma once

#include <optional>
#include <span>

#include "libbase/bytes.h"

namespace gangway {

// A call that may crash or hang runs in a copy of this process. Starting a program for each, with all its libraries,
// would take far longer than most such calls do. Copies are made only of a process that has no other thread.

/// It sees nothing of its caller but the bytes that it is given.
using IsolatedFunction = Bytes (*)(std::span<const std::byte>);

/// Forks the process that forks each child in turn, unless it runs already. Call it before any thread is started: a
/// copy of a process that has threads may inherit a lock that nobody will release. Throws std::system_error.
void startIsolation();
/// Ends that process, and waits for it. It also ends by itself when this one does.
void stopIsolation();

/// Runs `function` in a process of its own, and gives what it returns. Nothing if it throws, crashes, uses more than
/// `processorSeconds`, or stands still for as long. Any thread may call it. Throws std::system_error if no process can
/// be started.
[[nodiscard]] std::optional<Bytes> callIsolated(IsolatedFunction function, std::span<const std::byte> input,
                                                int processorSeconds);

}  // namespace gangway
