#pragma once

#include <optional>
#include <set>
#include <string>

#include "formats/store/store.h"
#include "tests/support/temporary_folder.h"
#include "viewer/session/session.h"

namespace gangway {

/// The low corner of U1-VALVE-3, a cube of one metre on a national grid. The floor's top is at its height.
constexpr glm::dvec3 kSite{512345.678, 6712345.678, 12};
constexpr const char* kValveGuid = "2O2Fr$t4X7Zf8NOew3FLOH";
constexpr const char* kStairGuid = "0K7w7JN6P5Ouvx0Qe1a_$c";

using Names = std::multiset<std::string>;

/// A small plant, exported as two glTF files and packed by the program, with a review open on it. From kSite:
///
/// civil.glb: Floor; Wall, at y from 4 to 4.2; Stair, whose 5 steps of 0.2 m rise along -x from x = -3; 40 Bolts.
/// piping.glb: L-100 (Service: Steam), with U1-VALVE-3, U1-VALVE-30 at y = 6 behind the wall, and an untagged Body at
/// x = 3; L-200 (Service: Water), with an upright Pipe at (6, -3), a Ball of 1 m radius at (10, 0.5, 1), and a valve
/// with a name in two scripts (Service: Air).
class Site {
 public:
  Site();

  /// Exports it again in another order, without U1-VALVE-30 and with a Gauge and a Bolt more, and opens that.
  void revise();
  void reopen();

  /// These three wait for the session first.
  [[nodiscard]] Names namesOf(const query::PartSet& parts);
  [[nodiscard]] const viewer::Marks& marks();
  /// All of its notices since the last call, a line each.
  [[nodiscard]] std::string notices();

  [[nodiscard]] Names find(const Query& query);
  [[nodiscard]] Names shown();
  [[nodiscard]] PartId idOf(const std::string& name);
  /// The name of the first part on the line between two points, which are counted from kSite. "nothing" if none is.
  [[nodiscard]] std::string pick(const glm::dvec3& from, const glm::dvec3& toward);
  [[nodiscard]] std::optional<query::Hit> snap(const query::Sight& sight);
  [[nodiscard]] viewer::ReviewSession& session() { return *session_; }
  [[nodiscard]] std::string storeFile() const { return folder / "site.gway"; }

  TemporaryFolder folder;

 private:
  void pack(bool revised);

  std::unique_ptr<Store> store_;
  std::unique_ptr<viewer::ReviewSession> session_;
};

/// The parts of that name, and no others.
[[nodiscard]] Query named(const std::string& name);

}  // namespace gangway
