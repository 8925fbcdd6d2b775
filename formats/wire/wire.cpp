#include "formats/wire/wire.h"

#include <algorithm>
#include <cmath>

namespace gangway::wire {
namespace {

constexpr double kMaxCoordinate = 1e18;
constexpr double kTicksPerMs = 10;
/// The bytes of the longest length.
constexpr std::size_t kMaxLengthBytes = 4;

void writeMs(double ms, ByteWriter& out) { out.varint(static_cast<std::uint64_t>(std::llround(ms * kTicksPerMs))); }
double readMs(ByteReader& in) { return static_cast<double>(in.varint()) / kTicksPerMs; }

Method readMethod(ByteReader& in) { return static_cast<Method>(in.varintUpTo(static_cast<int>(Method::kReference))); }

/// NaN is not.
bool inRange(const glm::dvec3& point) {
  return std::abs(point.x) < kMaxCoordinate && std::abs(point.y) < kMaxCoordinate && std::abs(point.z) < kMaxCoordinate;
}

Bytes readRest(ByteReader& in) {
  Bytes rest;
  while (!in.atEnd()) rest.push_back(in.fixed<std::byte>());
  return rest;
}

void write(const Hello& hello, ByteWriter& out) {
  out.varint(hello.version);
  out.text(hello.token);
  out.fixed(hello.geometryHash);
  out.fixed(hello.method);
  out.varint(hello.faintPixels);
}

void read(Hello& hello, ByteReader& in) {
  hello.version = in.varint();
  if (hello.version != kVersion) {
    readRest(in);
    return;
  }
  hello.token = in.text();
  require(hello.token.size() <= kMaxTokenBytes, "the token is too long");
  hello.geometryHash = in.fixed<std::uint64_t>();
  hello.method = readMethod(in);
  hello.faintPixels = static_cast<std::uint32_t>(in.varintUpTo(0xFFFFFFFF));
}

void write(const Welcome& welcome, ByteWriter& out) {
  out.fixed(welcome.geometryHash);
  out.fixed(welcome.method);
}

void read(Welcome& welcome, ByteReader& in) {
  welcome = {in.fixed<std::uint64_t>(), readMethod(in)};
  require(welcome.method != Method::kAny, "it names no method");
}

void write(const Farewell& farewell, ByteWriter& out) {
  out.varint(farewell.lasting ? 1 : 0);
  out.text(std::string_view(farewell.reason).substr(0, kMaxGreetingBytes / 2));
}

void read(Farewell& farewell, ByteReader& in) {
  farewell = {in.varintUpTo(1) == 1, in.text()};
  require(farewell.reason.size() <= kMaxGreetingBytes, "a reason is too long");
}

void write(const Looks& looks, ByteWriter& out) { encodeReviewState(looks.state, out); }
void read(Looks& looks, ByteReader& in) { looks.state = decodeReviewState(in); }

void write(const Frame& frame, ByteWriter& out) {
  const Camera& camera = frame.camera;
  out.varint(frame.number);
  for (const glm::dvec3& point : {camera.eye, camera.target, camera.up}) out.fixed(point);
  out.fixed(camera.fovDegrees);
  out.fixed(camera.orthoHeightMetres);
  out.varint(frame.sizePixels.x);
  out.varint(frame.sizePixels.y);
  out.fixed(frame.shiftPixels);
  out.fixed(frame.eyeDistanceMetres);
  out.array(frame.sections);
  out.raw(frame.cutChanges);
}

Camera readCamera(ByteReader& in) {
  const Camera camera{in.fixed<glm::dvec3>(), in.fixed<glm::dvec3>(), in.fixed<glm::dvec3>(), in.fixed<double>(),
                      in.fixed<double>()};
  require(inRange(camera.eye) && inRange(camera.target) && inRange(camera.up), "the camera is out of range");
  require(glm::distance(camera.eye, camera.target) > 0 && glm::length(camera.up) > 0, "the camera has no direction");
  require(camera.fovDegrees >= 1e-3 && camera.fovDegrees < 180, "the field of view is out of range");
  const double height = camera.orthoHeightMetres;
  require(height == 0 || (height >= 1e-9 && height < kMaxCoordinate), "the picture's height is out of range");
  return camera;
}

void read(Frame& frame, ByteReader& in) {
  frame.number = in.varint();
  frame.camera = readCamera(in);
  for (const int axis : {0, 1}) frame.sizePixels[axis] = static_cast<int>(in.varintUpTo(kMaxSidePixels));
  require(frame.sizePixels.x > 0 && frame.sizePixels.y > 0, "the picture is empty");
  frame.shiftPixels = in.fixed<glm::vec2>();
  require(glm::length(frame.shiftPixels) <= 2 * kMaxSidePixels, "the picture's shift is out of range");
  frame.eyeDistanceMetres = in.fixed<double>();
  require(frame.eyeDistanceMetres >= 0 && frame.eyeDistanceMetres < kMaxCoordinate,
          "the eyes' distance is out of range");
  frame.sections = in.array<glm::dvec4>();
  require(frame.sections.size() <= kMaxSections, "there are too many sections");
  for (const glm::dvec4& plane : frame.sections) {
    require(std::abs(glm::length(glm::dvec3(plane)) - 1) < 1e-6 && std::isfinite(plane.w), "a section is not a plane");
  }
  frame.cutChanges = readRest(in);
}

void write(const Occluders& occluders, ByteWriter& out) {
  out.varint(occluders.frame);
  out.raw(occluders.changes);
}

void read(Occluders& occluders, ByteReader& in) { occluders = {in.varint(), readRest(in)}; }

void write(const Visible& visible, ByteWriter& out) {
  out.varint(visible.frame);
  writeMs(visible.occludersMs, out);
  writeMs(visible.cullMs, out);
  out.raw(visible.changes);
}

void read(Visible& visible, ByteReader& in) { visible = {in.varint(), readMs(in), readMs(in), readRest(in)}; }

void write(const ReferenceRequest& request, ByteWriter& out) {
  out.fixed(request.kind);
  out.fixed(request.errorPixels);
  write(request.frame, out);
}

void read(ReferenceRequest& request, ByteReader& in) {
  request.kind = static_cast<ReferenceKind>(in.varintUpTo(static_cast<int>(ReferenceKind::kPicture)));
  request.errorPixels = in.fixed<float>();
  require(request.errorPixels >= 0 && std::isfinite(request.errorPixels), "the error is out of range");
  read(request.frame, in);
  const glm::ivec2 size = request.frame.sizePixels;
  require(static_cast<std::size_t>(size.x) * size.y <= kMaxReferencePixels, "a reference is too large");
  require(request.frame.cutChanges.empty() && request.frame.eyeDistanceMetres == 0,
          "a reference request has a cut or two eyes");
}

void write(const ReferenceReply& reply, ByteWriter& out) {
  out.varint(reply.frame);
  out.raw(reply.result);
}

void read(ReferenceReply& reply, ByteReader& in) { reply = {in.varint(), readRest(in)}; }

void write(const Skipped& skipped, ByteWriter& out) { out.varint(skipped.frame); }
void read(Skipped& skipped, ByteReader& in) { skipped.frame = in.varint(); }

template <class Empty>
requires std::is_empty_v<Empty>
void write(const Empty& /*message*/, ByteWriter& /*out*/) {}

template <class Empty>
requires std::is_empty_v<Empty>
void read(Empty& /*message*/, ByteReader& /*in*/) {}

template <std::size_t kType = 0>
Message readOfType(std::size_t type, ByteReader& in) {
  if constexpr (kType == std::variant_size_v<Message>) {
    throw MalformedData("a message is of no known type");
  } else {
    if (type != kType) return readOfType<kType + 1>(type, in);
    std::variant_alternative_t<kType, Message> message;
    read(message, in);
    require(in.atEnd(), "a message is longer than its contents");
    return message;
  }
}

}  // namespace

Bytes encode(const Message& message) {
  ByteWriter body;
  body.varint(message.index());
  std::visit([&body](const auto& typed) { write(typed, body); }, message);
  ByteWriter out;
  out.array(body.bytes());
  return out.bytes();
}

void MessageReader::add(std::span<const std::byte> bytes) {
  buffer_.erase(buffer_.begin(), buffer_.begin() + static_cast<std::ptrdiff_t>(start_));
  start_ = 0;
  buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
}

std::optional<Message> MessageReader::next() {
  for (; magicRead_ < kMagic.size() && start_ < buffer_.size(); ++magicRead_, ++start_) {
    require(static_cast<char>(buffer_[start_]) == kMagic[magicRead_], "it does not speak gangway's protocol");
  }
  const std::span<const std::byte> rest = std::span(buffer_).subspan(start_);
  std::size_t lengthBytes = 0;
  do {
    require(lengthBytes < kMaxLengthBytes, "a message is too long");
    if (lengthBytes == rest.size()) return {};
  } while (rest[lengthBytes++] >= std::byte{0x80});
  const std::uint64_t length = ByteReader(rest).varint();
  require(length <= (lastBytes_ == 0 ? kMaxGreetingBytes : kMaxMessageBytes), "a message is too long");
  if (rest.size() - lengthBytes < length) return {};
  lastBytes_ = lengthBytes + length;
  start_ += lastBytes_;
  ByteReader in(rest.subspan(lengthBytes, length));
  return readOfType(in.varint(), in);
}

}  // namespace gangway::wire
