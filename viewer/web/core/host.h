#pragma once

#include <functional>
#include <map>
#include <memory>
#include <nlohmann/json.hpp>

#include "formats/store/store.h"

/// What the two WebAssembly programs share. Each runs in a worker, which makes calls of it and passes on its events.
/// viewer/web/page/protocol.ts lists both.
namespace gangway::viewer::web {

using Json = nlohmann::json;

struct Call {
  Json json;
  std::span<const std::byte> bytes;

  /// Throws if it lacks that key, or has something else there.
  template <class Value>
  [[nodiscard]] Value get(const char* key) const {
    return json.at(key).get<Value>();
  }
  [[nodiscard]] std::string text(const char* key) const { return get<std::string>(key); }
  [[nodiscard]] bool has(const char* key) const { return json.contains(key) && !json.at(key).is_null(); }
};

/// By the `type` of their calls.
using Commands = std::map<std::string, std::function<void(const Call&)>>;

/// Each program defines it. What it throws becomes the event `failure`.
void answer(const Call& call);

/// `bytes` are the worker's only until this returns.
void tell(const char* type, Json event = Json::object(), std::span<const std::byte> bytes = {});

/// The store of an `open` call: a site's loose chunks if it has a `header`, and otherwise a file of `sizeBytes`. In a
/// worker that may not wait, this and every later read may throw NotYet.
[[nodiscard]] std::unique_ptr<const Store> openStore(const Call& call);

}  // namespace gangway::viewer::web
