#include "viewer/web/core/host.h"

#include <algorithm>

#include "libbase/read_failure.h"

// viewer/web/wasm/imports.js has these.
extern "C" {
/// Looks for a chunk by its key, or with a key of 0 for a piece of the file. It returns the length of the bytes, of the
/// cause of a failure as a negative number, or 0 if they have been sent for.
int hostLook(std::uint64_t key, double offsetBytes, std::size_t sizeBytes);
/// Copies what was last looked for.
void hostTake(void* into);
/// What was last taken is wrong, and is to be fetched afresh.
void hostRefuse();
void hostTell(const char* json, std::size_t jsonBytes, const void* bytes, std::size_t sizeBytes);
}

namespace gangway::viewer::web {
namespace {

Bytes fetch(const std::filesystem::path& name, const ChunkExtent& extent, const char* remedy) {
  const int length = hostLook(extent.key, static_cast<double>(extent.offsetBytes), extent.sizeBytes);
  if (length == 0) throw NotYet();
  Bytes bytes(static_cast<std::size_t>(std::abs(length)));
  hostTake(bytes.data());
  if (length < 0) throw ReadFailure(name, {reinterpret_cast<const char*>(bytes.data()), bytes.size()}, remedy);
  return bytes;
}

class PickedFile final : public ByteSource {
 public:
  PickedFile(std::filesystem::path name, std::uint64_t sizeBytes) : name_(std::move(name)), sizeBytes_(sizeBytes) {}

  [[nodiscard]] const std::filesystem::path& name() const override { return name_; }
  [[nodiscard]] std::uint64_t sizeBytes() const override { return sizeBytes_; }
  void read(std::uint64_t offsetBytes, std::span<std::byte> bytes) const override {
    constexpr const char* kRemedy = "open the file again";
    if (bytes.empty()) return;
    const Bytes read = fetch(name_, {0, offsetBytes, bytes.size()}, kRemedy);
    if (read.size() != bytes.size()) throw ReadFailure(name_, "it has become shorter", kRemedy);
    std::ranges::copy(read, bytes.begin());
  }

 private:
  std::filesystem::path name_;
  std::uint64_t sizeBytes_;
};

}  // namespace

void tell(const char* type, Json event, std::span<const std::byte> bytes) {
  event["type"] = type;
  const std::string text = event.dump(-1, ' ', false, Json::error_handler_t::replace);
  hostTell(text.data(), text.size(), bytes.data(), bytes.size());
}

std::unique_ptr<const Store> openStore(const Call& call) {
  const std::filesystem::path name = call.text("name");
  if (!call.has("header"))
    return std::make_unique<Store>(std::make_unique<PickedFile>(name, call.get<std::uint64_t>("sizeBytes")));
  const auto header = call.get<std::array<std::uint8_t, sizeof(StoreHeader)>>("header");
  return std::make_unique<Store>(name, std::bit_cast<StoreHeader>(header), [name](ChunkKey key) {
    constexpr const char* kRemedy = "check the connection, or load the page again";
    Bytes bytes = fetch(name, {key}, kRemedy);
    if (hashOf(bytes) == key) return bytes;
    // A proxy's or a hotel's page in its place is likelier than damage, and goes away.
    hostRefuse();
    throw ReadFailure(name, "the server sent something else in place of a piece of it", kRemedy);
  });
}

}  // namespace gangway::viewer::web

extern "C" void gangwayAnswer(const char* json, std::size_t jsonBytes, const std::byte* bytes, std::size_t sizeBytes) {
  namespace web = gangway::viewer::web;
  try {
    web::answer({web::Json::parse(json, json + jsonBytes), {bytes, sizeBytes}});
  } catch (const std::bad_alloc&) {
    web::tell("failure",
              {{"text", "The browser has no more memory to give. Close other tabs, and load the page again."}});
  } catch (const std::exception& error) {
    web::tell("failure", {{"text", error.what()}});
  }
}
