#include <algorithm>

#include "formats/wire/reference_result.h"
#include "formats/wire/visibility_tree.h"
#include "formats/wire/wire.h"
#include "tests/fuzz/targets/bundle.h"
#include "tests/fuzz/targets/target.h"

namespace gangway {
namespace {

constexpr std::size_t kPicturePixels = 12;

/// Takes in messages as a peer does, with the changes inside them.
class Listener {
 public:
  void operator()(const wire::Frame& frame) {
    ByteReader in(frame.cutChanges);
    hold(readCutChanges(visibility_, in));
  }
  void operator()(const wire::Occluders& occluders) {
    ByteReader in(occluders.changes);
    VisibilityTree cut = carry(visibility_, readCutChanges(visibility_, in));
    hold(readVisibilityChanges(std::move(cut), in));
  }
  void operator()(const wire::Visible& visible) {
    ByteReader in(visible.changes);
    hold(readVisibilityChanges(visibility_, in));
  }
  void operator()(const wire::ReferenceReply& reply) {
    ByteReader in(reply.result);
    hold(readReferenceResult(visibility_, reply.frame % 2 * kPicturePixels, in).visibility);
  }
  void operator()(const auto& /*message*/) {}

 private:
  void hold(VisibilityTree visibility) {
    for (const VisibilityTree::Node& node : visibility.nodes)
      expectThat(node.firstChild + node.children <= visibility.nodes.size(),
                 "a node's children are in the visibility tree");
    visibility_ = std::move(visibility);
  }

  VisibilityTree visibility_;
};

/// The main piece is sent as it is, and then each member with its right length in front.
void readMessages(std::string_view input) {
  const Bundle bundle = Bundle::split(input);
  ByteWriter out;
  out.raw(asBytes(bundle.main));
  for (const auto& member : bundle.members) out.text(member.second);

  wire::MessageReader reader;
  Listener listener;
  const std::size_t step = 1 + input.size() % 64;
  for (std::size_t at = 0; at < out.bytes().size(); at += step) {
    reader.add(std::span(out.bytes()).subspan(at, std::min(step, out.bytes().size() - at)));
    while (const std::optional<wire::Message> message = reader.next()) std::visit(listener, *message);
  }
}

std::string inputOf(const std::vector<wire::Message>& messages) {
  Bundle bundle{std::string(wire::kMagic)};
  for (const wire::Message& message : messages) {
    const Bytes bytes = wire::encode(message);
    bundle.members.emplace_back(std::to_string(bundle.members.size()), ByteReader(bytes).text());
  }
  return bundle.joined();
}

std::vector<std::string> wireSeeds() {
  VisibilityTree cut;
  cut.refine(0, 3);
  cut.refine(2, 2);
  VisibilityTree seen = cut;
  for (const int node : {0, 1, 2, 4}) seen.nodes[node].seen = true;
  seen.nodes[1].meshlets = {true, false, true};
  seen.nodes[4].faint = true;

  ByteWriter cutChanges;
  writeCutChanges({}, cut, cutChanges);
  ByteWriter visibility;
  writeVisibilityChanges(cut, seen, visibility);
  ByteWriter both = cutChanges;
  both.raw(visibility.bytes());
  ByteWriter labels;
  writeReferenceResult({}, {.visibility = seen, .pixels = {5, 300}}, labels);
  ByteWriter picture;
  writeReferenceResult(
      {}, {.colours = std::vector<Colour>(kPicturePixels), .depths = std::vector<float>(kPicturePixels, 2)}, picture);

  const wire::Hello hello{.token = "token", .geometryHash = 7, .method = wire::Method::kSwitch, .faintPixels = 3};
  const wire::Welcome welcome{7, wire::Method::kCpu};
  const wire::Frame frame{1, {{1, 2, 3}, {4, 5, 6}}, {640, 480}, {0.25F, 0}, {{0, 0, 1, 2}}, cutChanges.bytes()};
  const ReviewState review{{{0, 0, 1, 2}}, {{Visibility::kHidden}, {.colour = Colour{}}}, {{5, 9, {{1, 0}, {2, 1}}}}};
  return {
      inputOf({hello, wire::Looks{review}, frame, wire::Ping{}}),
      inputOf({hello, wire::Occluders{1, both.bytes()}, wire::ReferenceRequest{ReferenceKind::kPicture, 0.5F, {7}}}),
      inputOf({welcome, frame, wire::Visible{1, 1.5, 20, visibility.bytes()}, wire::Skipped{2}, wire::Pong{}}),
      inputOf({welcome, wire::ReferenceReply{2, labels.bytes()}, wire::Farewell{true, "no"}}),
      inputOf({welcome, wire::ReferenceReply{1, picture.bytes()}})};
}

}  // namespace

std::vector<FuzzTarget> wireTargets() { return {{"wire", readMessages, wireSeeds}}; }

}  // namespace gangway
