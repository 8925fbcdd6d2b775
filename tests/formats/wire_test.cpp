#include "formats/wire/wire.h"

#include <catch2/catch.hpp>
#include <random>

#include "formats/wire/visibility_tree.h"

using namespace gangway;

namespace {

/// A visibility tree that is like `before` in most places, as one frame's is like the last.
VisibilityTree nextVisibility(const VisibilityTree& before, std::mt19937& random) {
  const auto chance = [&](double odds) { return std::bernoulli_distribution(odds)(random); };
  VisibilityTree shape;
  std::vector<const VisibilityTree::Node*> was{before.nodes.data()};
  for (std::size_t i = 0; i < shape.nodes.size(); ++i) {
    std::uint8_t children = was[i] != nullptr ? was[i]->children : 0;
    if (i == 0 ? children == 0 : chance(0.15))
      children = children == 0 && shape.nodes.size() < 300 ? 1 + random() % 12 : 0;
    shape.refine(i, children);
    for (std::uint32_t k = 0; k < children; ++k)
      was.push_back(was[i] != nullptr && was[i]->children == children ? &before.nodes[was[i]->firstChild + k]
                                                                      : nullptr);
  }
  VisibilityTree visibility = carry(before, shape);
  std::vector<bool> reached(visibility.nodes.size(), true);
  for (std::size_t i = 0; i < visibility.nodes.size(); ++i) {
    VisibilityTree::Node& node = visibility.nodes[i];
    node.seen = reached[i] && (i == 0 || chance(node.seen ? 0.9 : 0.5));
    node.faint = node.seen && chance(0.05);
    if (node.children == 0 && chance(0.3)) node.meshlets.resize(random() % 40, true);
    for (auto bit : node.meshlets) bit = bit != chance(0.1);
    if (!node.seen) node.meshlets.clear();
    std::fill_n(reached.begin() + node.firstChild, node.children, node.seen);
  }
  return visibility;
}

Bytes changesOf(const VisibilityTree& from, const VisibilityTree& to) {
  ByteWriter out;
  writeCutChanges(from, to, out);
  writeVisibilityChanges(carry(from, to), to, out);
  return out.bytes();
}

VisibilityTree changed(const VisibilityTree& from, const Bytes& changes) {
  ByteReader in(changes);
  VisibilityTree visibility = readVisibilityChanges(carry(from, readCutChanges(from, in)), in);
  require(in.atEnd(), "bytes are left");
  return visibility;
}

Bytes bytesOf(std::initializer_list<int> values) {
  Bytes bytes;
  for (const int value : values) bytes.push_back(static_cast<std::byte>(value));
  return bytes;
}

wire::MessageReader opened() {
  wire::MessageReader reader;
  reader.add(std::as_bytes(std::span(wire::kMagic)));
  return reader;
}

std::vector<wire::Message> everyMessage() {
  return {wire::Hello{.token = "open sesame", .geometryHash = 77, .method = wire::Method::kSwitch, .faintPixels = 300},
          wire::Welcome{77, wire::Method::kCpu},
          wire::Farewell{true, "no"},
          wire::Looks{{.looks = {{Visibility::kHidden}}, .sources = {{5, 0, {{1, 0}}}}}},
          wire::Frame{300, {{1, 2, 3}, {4, 5, 6}}, {640, 480}, {0.25F, 0}, {{0, 0, 1, 2}}, Bytes(200)},
          wire::Occluders{300, bytesOf({1, 2})},
          wire::Visible{300, 1.5, 20, bytesOf({3})},
          wire::Skipped{299},
          wire::Ping{},
          wire::Pong{},
          wire::ReferenceRequest{ReferenceKind::kPicture, 0.5F, {7}},
          wire::ReferenceReply{7, bytesOf({4, 5})}};
}

}  // namespace

TEST_CASE("a receiver that applies the changes holds the sender's visibility tree", "[wire]") {
  const unsigned seed = GENERATE(range(0U, 20U));
  CAPTURE(seed);
  std::mt19937 random(seed);
  VisibilityTree held;
  for (int frame = 0; frame < 20; ++frame) {
    const VisibilityTree next = nextVisibility(held, random);
    REQUIRE(changed(held, changesOf(held, next)) == next);
    held = next;
  }
  CHECK(held.nodes.size() > 1);
  CHECK(changesOf(held, held).size() == 5);
}

TEST_CASE("the changes are the bytes of the specification's example", "[wire]") {
  VisibilityTree before;
  before.refine(0, 3);
  before.nodes[0].seen = before.nodes[1].seen = before.nodes[2].seen = true;
  before.nodes[1].meshlets = {true, false, false};
  const VisibilityTree after = changed(before, bytesOf({1, 2, 2, 1, 5, 0, 1, 1, 1, 2, 2, 1}));
  REQUIRE(after.nodes.size() == 6);
  CHECK(after.nodes[1].meshlets == std::vector{true, false, true});
  CHECK(after.nodes[2].children == 2);
  CHECK(!after.nodes[3].seen);
  CHECK(after.nodes[4].meshlets == std::vector{true, false});
  CHECK(!after.nodes[5].seen);
  CHECK(changesOf(before, after) == bytesOf({1, 2, 2, 1, 5, 0, 1, 1, 1, 2, 2, 1}));
}

TEST_CASE("damaged changes are refused, or give a visibility tree that can be used", "[wire]") {
  std::mt19937 random(1);
  VisibilityTree held;
  for (int frame = 0; frame < 8; ++frame) held = nextVisibility(held, random);
  const Bytes good = changesOf(held, nextVisibility(held, random));
  int refused = 0;
  for (int trial = 0; trial < 500; ++trial) {
    Bytes bad = good;
    bad[random() % bad.size()] = static_cast<std::byte>(random());
    VisibilityTree visibility;
    try {
      visibility = changed(held, bad);
    } catch (const MalformedData&) {
      ++refused;
    }
    REQUIRE(changed(held, changesOf(held, visibility)) == visibility);
  }
  CHECK(refused > 0);
  CHECK_THROWS_AS(changed(held, Bytes(good.begin(), good.end() - 1)), MalformedData);
}

TEST_CASE("a reference result comes out as it went in, and one of another size or cut short is refused", "[wire]") {
  std::mt19937 random(3);
  const VisibilityTree before = nextVisibility(nextVisibility({}, random), random);
  ReferenceResult sent{.visibility = nextVisibility(before, random), .starved = true, .ms = 12.5};
  for (const VisibilityTree::Node& node : sent.visibility.nodes) {
    for (const bool owns : node.meshlets) {
      if (owns) sent.pixels.push_back(1 + random() % 999);
    }
  }
  for (int i = 0; i < 300; ++i) {
    sent.colours.push_back({static_cast<std::uint8_t>(random()), 2, static_cast<std::uint8_t>(i)});
    sent.depths.push_back(static_cast<float>(random() % 50) / 7);
  }
  const auto through = [&](std::size_t pixels, std::size_t lostBytes) {
    ByteWriter out;
    writeReferenceResult(before, sent, out);
    ByteReader in(std::span(out.bytes()).first(out.bytes().size() - lostBytes));
    return readReferenceResult(before, pixels, in);
  };
  const ReferenceResult heard = through(300, 0);
  CHECK((std::tie(heard.visibility, heard.pixels, heard.colours, heard.depths, heard.starved, heard.ms) ==
         std::tie(sent.visibility, sent.pixels, sent.colours, sent.depths, sent.starved, sent.ms)));
  for (const std::size_t pixels : {0, 299, 301}) CHECK_THROWS_AS(through(pixels, 0), MalformedData);
  CHECK_THROWS_AS(through(300, 1), MalformedData);
  sent.depths[7] = -1;
  CHECK_THROWS_AS(through(300, 0), MalformedData);
}

TEST_CASE("messages come out as they went in, however the bytes are cut", "[wire]") {
  const std::size_t step = GENERATE(1, 7, 10000);
  ByteWriter stream;
  stream.raw(std::as_bytes(std::span(wire::kMagic)));
  const std::vector<wire::Message> sent = everyMessage();
  REQUIRE(sent.size() == std::variant_size_v<wire::Message>);
  for (const wire::Message& message : sent) stream.raw(wire::encode(message));
  wire::MessageReader reader;
  std::vector<wire::Message> heard;
  for (std::size_t at = 0; at < stream.bytes().size(); at += step) {
    reader.add(std::span(stream.bytes()).subspan(at, std::min(step, stream.bytes().size() - at)));
    while (std::optional<wire::Message> message = reader.next()) heard.push_back(*message);
  }
  REQUIRE(heard.size() == sent.size());
  for (std::size_t i = 0; i < sent.size(); ++i) CHECK(wire::encode(heard[i]) == wire::encode(sent[i]));
  CHECK(std::get<wire::Hello>(heard[0]).token == "open sesame");
  CHECK(std::get<wire::Frame>(heard[4]).camera.target == glm::dvec3(4, 5, 6));
}

TEST_CASE("bytes that cannot be a message are refused without waiting for more", "[wire]") {
  wire::MessageReader stranger;
  stranger.add(bytesOf({'G', 'E'}));
  CHECK_THROWS_AS(stranger.next(), MalformedData);

  const auto frameWith = [](auto change) {
    wire::Frame frame;
    change(frame);
    return wire::encode(frame);
  };
  for (const Bytes& bad :
       {bytesOf({0x81, 0x08}), bytesOf({0x80, 0x80, 0x80, 0x80}), bytesOf({0}), bytesOf({1, 99}), bytesOf({2, 8, 0}),
        frameWith([](wire::Frame& frame) { frame.camera.eye.x = std::nan(""); }),
        frameWith([](wire::Frame& frame) { frame.camera.target = frame.camera.eye; }),
        frameWith([](wire::Frame& frame) { frame.camera.fovDegrees = 180; }),
        frameWith([](wire::Frame& frame) { frame.sizePixels.y = 0; }),
        frameWith([](wire::Frame& frame) { frame.sizePixels.x = 8193; }),
        frameWith([](wire::Frame& frame) { frame.sections.emplace_back(0); }), frameWith([](wire::Frame& frame) {
          frame.sections.assign(9, {0, 0, 1, 0});
        })}) {
    CAPTURE(bad.size());
    wire::MessageReader reader = opened();
    reader.add(bad);
    CHECK_THROWS_AS(reader.next(), MalformedData);
  }
}
