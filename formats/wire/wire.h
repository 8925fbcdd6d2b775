#pragma once

#include <optional>
#include <string>
#include <variant>

#include "formats/store/review_state.h"
#include "formats/wire/reference_result.h"
#include "libbase/geometry/camera.h"

/// The messages between a viewer and a culling server. docs/wire-format.md specifies them.
namespace gangway::wire {

constexpr std::uint64_t kVersion = 1;
/// Each end sends this before its first message.
constexpr std::string_view kMagic = "GWAYWIRE";
constexpr std::size_t kMaxTokenBytes = 256;
/// The longest that a first message may be, and any other.
constexpr std::size_t kMaxGreetingBytes = 1024;
constexpr std::size_t kMaxMessageBytes = std::size_t{16} << 20;
constexpr int kMaxSidePixels = 8192;

enum class Method : std::uint8_t { kAny, kHzb, kCpu, kSwitch, kReference };

/// If the version is not ours, nothing else is read.
struct Hello {
  std::uint64_t version = kVersion;
  std::string token;
  std::uint64_t geometryHash = 0;
  Method method = Method::kAny;
  /// With kSwitch, a node is faint if its box shows at fewer pixels than this.
  std::uint32_t faintPixels = 0;
};

struct Welcome {
  std::uint64_t geometryHash = 0;
  /// Never kAny.
  Method method = Method::kHzb;
};

/// The server's last message.
struct Farewell {
  /// Trying again will not help, until one of the two ends is started differently.
  bool lasting = false;
  std::string reason;
};

/// Holds for the frames that follow it.
struct Looks {
  ReviewState state;
};

struct Frame {
  std::uint64_t number = 0;
  Camera camera;
  glm::ivec2 sizePixels{1, 1};
  glm::vec2 shiftPixels{0};
  std::vector<glm::dvec4> sections;
  /// From the cut of the last Frame.
  Bytes cutChanges;
  /// Above 0, the frame is culled for two eyes.
  double eyeDistanceMetres = 0;
};

/// With kSwitch, what the other server found, for a frame to draw as occluders before it is tested.
struct Occluders {
  std::uint64_t frame = 0;
  /// Of the cut and then of its visibility, from those of the last Occluders.
  Bytes changes;
};

struct Visible {
  std::uint64_t frame = 0;
  double occludersMs = 0;
  double cullMs = 0;
  Bytes changes;
};

/// A newer frame took its place.
struct Skipped {
  std::uint64_t frame = 0;
};

/// With kReference, in place of a Frame. The server chooses its own levels, so the frame has no cut.
struct ReferenceRequest {
  ReferenceKind kind = ReferenceKind::kLabels;
  float errorPixels = 0;
  Frame frame;
};

struct ReferenceReply {
  std::uint64_t frame = 0;
  /// From `writeReferenceResult`.
  Bytes result;
};

struct Ping {};
struct Pong {};

/// A message's type on the wire is its index here.
using Message = std::variant<Hello, Welcome, Farewell, Looks, Frame, Occluders, Visible, Skipped, Ping, Pong,
                             ReferenceRequest, ReferenceReply>;

/// With its length in front.
[[nodiscard]] Bytes encode(const Message& message);

/// Cuts the bytes that a peer sends into messages.
class MessageReader {
 public:
  void add(std::span<const std::byte> bytes);
  /// Nothing until a whole message has come. Throws MalformedData as soon as the bytes cannot be one.
  [[nodiscard]] std::optional<Message> next();
  /// The size of the last message, with its length.
  [[nodiscard]] std::size_t lastBytes() const { return lastBytes_; }

 private:
  Bytes buffer_;
  std::size_t start_ = 0;
  std::size_t magicRead_ = 0;
  std::size_t lastBytes_ = 0;
};

}  // namespace gangway::wire
