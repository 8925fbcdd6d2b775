#include "tests/viewer/session/site.h"

#include <stdexcept>

#include "demo/kit/glb.h"
#include "demo/kit/palette.h"
#include "tests/support/process.h"

namespace gangway {

using namespace query;
using namespace viewer;

namespace {

using demo::at;

demo::Shape block(const glm::dvec3& min, const glm::dvec3& max) { return {demo::kGreen, demo::box(min, max)}; }

std::string civil(bool revised) {
  const demo::Group root("Civil", {});
  root.addNamed("Floor", block({-20, -20, -1}, {20, 20, 0}), at(kSite), {});
  root.addNamed("Wall", block({-20, 4, 0}, {20, 4.2, 3}), at(kSite), {});
  const demo::Group stair = root.group("Stair", {{"GlobalId", kStairGuid}}, at(kSite));
  for (int step = 0; step < 5; ++step) {
    stair.add("Step", block({-8, -1, 0.2 * step}, {-3 - 0.3 * step, 1, 0.2 * step + 0.2}));
  }
  const demo::Group bolts = root.group("Bolts", {}, at(kSite));
  for (int bolt = 0; bolt < (revised ? 41 : 40); ++bolt) {
    bolts.add("Bolt", block({0, 0, 0}, {0.02, 0.02, 0.1}), at({0.1 * bolt, -15, 0}));
  }
  return demo::glbOf(root.source());
}

std::string piping(bool revised) {
  const demo::Shape cube{demo::kRed, demo::box({0, 0, 0}, {1, 1, 1})};
  const demo::Group root("Piping", {});
  const demo::Group steam = root.group("L-100", {{"Service", "Steam"}}, at(kSite));
  if (revised) steam.addNamed("Gauge", cube, at({0, -8, 0}), {});
  if (!revised) steam.addNamed("U1-VALVE-30", cube, at({0, 6, 0}), {{"DN", "100"}});
  steam.addNamed("U1-VALVE-3", cube, at({0, 0, 0}), {{"DN", "50"}, {"GlobalId", kValveGuid}});
  steam.addNamed("Body", cube, at({3, 0, 0}), {});
  const demo::Group water = root.group("L-200", {{"Service", "Water"}}, at(kSite));
  water.addNamed("Pipe", {demo::kRed, demo::ring(0.4, 0.5, 0, 4)}, at({6, -3, 0}), {});
  water.addNamed("Ball", {demo::kRed, demo::capsule(1, 0, 0, 1)}, at({10, 0.5, 1}), {});
  water.addNamed("Größe 阀门", cube, at({14, 0, 0}), {{"Service", "Air"}});
  return demo::glbOf(root.source());
}

}  // namespace

Site::Site() { pack(false); }

void Site::revise() { pack(true); }

void Site::pack(bool revised) {
  session_.reset();
  folder.write("exports/civil.glb", civil(revised));
  folder.write("exports/piping.glb", piping(revised));
  const Outcome outcome = runGangway({"pack", folder / "exports", "-o", storeFile()});
  if (outcome.status != 0) throw std::runtime_error(outcome.err);
  reopen();
}

void Site::reopen() {
  session_.reset();
  store_ = std::make_unique<Store>(storeFile());
  session_ = std::make_unique<ReviewSession>(*store_, ReviewSession::Options{});
}

Names Site::namesOf(const PartSet& parts) {
  session_->finish();
  Names names;
  parts.forEach([&](Item part) { names.emplace(session_->index()->nameOf(part)); });
  return names;
}

const Marks& Site::marks() {
  session_->finish();
  return session_->marks();
}

std::string Site::notices() {
  session_->finish();
  std::string lines;
  for (const Notice& notice : session_->takeNotices()) lines += notice.text + "\n";
  return lines;
}

Names Site::find(const Query& query) {
  session_->search(query);
  session_->finish();
  return namesOf(session_->found()->parts);
}

Names Site::shown() {
  const PartSet hidden = marks().hidden;
  return namesOf(session_->index()->all() - hidden);
}

PartId Site::idOf(const std::string& name) {
  if (find(named(name)).size() != 1) throw std::runtime_error("no single part is named " + name);
  return session_->index()->idOf(session_->found()->parts.items().front());
}

std::string Site::pick(const glm::dvec3& from, const glm::dvec3& toward) {
  const std::optional<Hit> hit = snap({kSite + from, glm::normalize(toward - from)});
  if (!hit) return "nothing";
  const PartIndex& index = *session_->index();
  return std::string(index.nameOf(index.find(hit->part).value_or(0)));
}

std::optional<Hit> Site::snap(const Sight& sight) {
  std::optional<Hit> result;
  session_->finish();
  session_->snap(sight, [&](const std::optional<Hit>& hit) { result = hit; });
  session_->finish();
  return result;
}

Query named(const std::string& name) { return {'"' + name + '"', Query::Field::kName}; }

}  // namespace gangway
