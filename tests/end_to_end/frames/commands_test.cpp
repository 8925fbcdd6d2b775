#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>
#include <sstream>

#include "librender/modes.h"
#include "tests/end_to_end/frames/loopback.h"
#include "tests/support/damage.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using Catch::Contains;
using nlohmann::json;

namespace {

struct Yard {
  Yard() { packScene(yardScene(1), store, {.clusterTriangles = 256}); }

  TemporaryFolder folder;
  std::string store = folder / "yard.gway";
  std::string cameras = folder.write("cameras.json", R"({"fov": 60, "frames": [
      {"eye": [7, 2, 3.5], "target": [7, 10, 3.5]}, {"eye": [30, 35, 20], "target": [10, 10, 0]},
      {"eye": [10, 10, 40], "target": [10, 10, 0]}, {"eye": [4, 20, 2], "target": [4, 10, 2], "up": [1, 0, 0]}]})");
};

const Yard& yard() {
  static const Yard kYard;
  return kYard;
}

std::vector<json> linesOf(const Outcome& outcome) {
  std::vector<json> lines;
  std::istringstream text(outcome.out);
  for (std::string line; std::getline(text, line);) lines.push_back(json::parse(line));
  return lines;
}

Outcome runOnYard(const std::string& command, std::vector<std::string> more) {
  more.insert(more.begin(), {command, yard().store, "--path", yard().cameras, "--size", "96x64"});
  return runGangway(more);
}

}  // namespace

TEST_CASE("info and parts describe a store", "[commands]") {
  const json info = linesOf(runGangway({"info", yard().store, "--json"})).at(0);
  CHECK(info["format_version"] == kFormatVersion);
  CHECK(info["sources"] == 2);
  CHECK(info["parts"] == 527);
  CHECK(info["bounds"]["min"] == json{0, 0, -0.2});
  CHECK(info["tolerance"] == 0.0001);
  CHECK(info["bytes"] == std::filesystem::file_size(yard().store));
  CHECK(info["omitted"] == json::array());
  CHECK_THAT(runGangway({"info", yard().store}).out, Contains("527"));

  std::uint64_t triangles = 0;
  for (const json& part : linesOf(runGangway({"parts", yard().store, "--json"})))
    triangles += part["triangles"].get<std::uint64_t>();
  CHECK(info["triangles"] == triangles);
  const std::vector<json> found = linesOf(runGangway({"parts", yard().store, "--find", "WIN*", "--json"}));
  REQUIRE(found.size() == 1);
  CHECK(found[0]["path"] == "building.obj/window");
  CHECK(found[0]["colour"][3] == 80 / 255.0);
  const Outcome none = runGangway({"parts", yard().store, "--find", "crane"});
  CHECK(none.status == 0);
  CHECK_THAT(none.err, Contains("'crane' matches no part"));
}

TEST_CASE("render saves a picture and a depth image for each camera", "[commands]") {
  TemporaryFolder out;
  const Outcome outcome = runOnYard("render", {"--out", out / "new/stills", "--depth", "--json", "--hide", "crane"});
  REQUIRE(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("'crane' matches no part"));
  const std::vector<json> lines = linesOf(outcome);
  REQUIRE(lines.size() == 4);
  CHECK(lines[3]["frame"] == 3);
  CHECK(lines[3]["triangles"] > 0);
  CHECK(lines[3]["objects"] > 0);
  CHECK(contentsOf(out / "new/stills/frame-0003.png").starts_with("\x89PNG"));

  const std::string depth = contentsOf(out / "new/stills/depth-0000.pfm");
  const std::string head = "Pf\n96 64\n-1.0\n";
  REQUIRE(depth.starts_with(head));
  REQUIRE(depth.size() == head.size() + 96 * 64 * sizeof(float));
  const auto at = [&](std::size_t x, std::size_t y) {
    float metres = 0;
    std::memcpy(&metres, &depth[head.size() + (y * 96 + x) * sizeof(float)], sizeof(float));
    return metres;
  };
  CHECK(at(48, 32) == Approx(7.9).epsilon(1e-4));
  CHECK(at(48, 63) == 0);
  CHECK(at(48, 0) > 0);
}

TEST_CASE("bench reports every figure, in every mode", "[commands]") {
  const std::string mode(GENERATE(from_range(render::cullModeNames())));
  CAPTURE(mode);
  const Outcome outcome = runOnYard("bench", {"--wait", "--json", "--exact", "--cull", mode});
  REQUIRE(outcome.status == 0);
  const json figures = linesOf(outcome).at(0);
  CHECK(figures["frames"] == 4);
  CHECK((mode == "auto" ? figures["cull"] != "auto" : figures["cull"] == mode));
  CHECK(figures["renderer"].is_string());
  for (const char* key : {"first_frame_ms", "ms_mean", "ms_median", "ms_p99", "ms_max", "host_ms", "latency_ms",
                          "triangles_mean", "triangles_max", "objects_mean", "cache_bytes_peak", "read_bytes",
                          "exact_triangles_mean", "exact_objects_mean"}) {
    CAPTURE(key);
    CHECK(figures.at(key) > 0);
  }
  for (const char* key : {"unrefined_frames", "network_bytes"}) CHECK(figures.at(key) == 0);
  // The yard has no cells, and the cameras are too far apart for references.
  CHECK(figures.at("fallback_frames") == (figures["approximate"] ? 4 : 0));
  CHECK(figures.at("triangles_over_exact") >= 0.99);
  const bool isSoftware = figures["renderer"].get<std::string>().starts_with("llvmpipe");
  const bool bringsTriangles = figures["cull"] == "cpu" || (mode == "cells" && isSoftware);
  CHECK(figures.at("missed_triangles") == (bringsTriangles ? json() : json(0)));
}

TEST_CASE("bench saves a picture for each camera, also for those that the clock skipped", "[commands]") {
  TemporaryFolder out;
  const Outcome outcome = runOnYard("bench", {"--rate", "1000000", "--out", out.path(), "--json"});
  REQUIRE(outcome.status == 0);
  CHECK(linesOf(outcome).at(0)["frames"] < 4);
  CHECK(std::distance(std::filesystem::directory_iterator(out.path()), {}) == 4);
}

TEST_CASE("too little memory is said, and is no failure", "[commands]") {
  TemporaryFolder out;
  const std::string command = GENERATE("render", "bench");
  CAPTURE(command);
  std::vector<std::string> flags{"--memory", "200K", "--error", "0", "--out", out.path()};
  // Otherwise, on a busy machine, its few frames may be over before the budget is full.
  if (command == "bench") flags.emplace_back("--wait");
  const Outcome outcome = runOnYard(command, flags);
  CHECK(outcome.status == 0);
  CHECK_THAT(outcome.err, Contains("--memory") && Contains("coarser"));
}

TEST_CASE("damage fails verify, and makes a picture's status 3", "[commands]") {
  TemporaryFolder folder;
  CHECK(runGangway({"verify", yard().store, "--deep"}).status == 0);
  const std::string bad = folder / "bad.gway";
  std::filesystem::copy(yard().store, bad);
  damageBelowRoot(bad);
  const Outcome verified = runGangway({"verify", bad});
  CHECK(verified.status == 1);
  CHECK_THAT(verified.err, Contains("bad.gway") && Contains("damaged") && Contains("pack it again"));
  const Outcome rendered = runGangway({"render", bad, "--out", folder.path(), "--size", "64x64", "--error", "0"});
  CHECK(rendered.status == 3);
  CHECK_THAT(rendered.err, Contains("damaged"));
  CHECK(std::filesystem::exists(folder / "frame-0000.png"));
}

TEST_CASE("wrong usage is status 2, and a bad file status 1", "[commands]") {
  TemporaryFolder out;
  const BareSocket held = BareSocket::listening();
  const std::string port = std::to_string(held.port());
  using Words = std::vector<std::string>;
  for (Words words : {Words{"--size", "64"},
                      {"--size", "0x9"},
                      {"--error", "-1"},
                      {"--error", "nan"},
                      {"--cull", "fast"},
                      {"--memory", "lots"},
                      {"--section", "0,0,0,1"},
                      {"--section", "1,2,3"},
                      {"--hzb-async"},
                      {"--switch-pixels", "4"},
                      {"--remote", port},
                      {"--remote", "127.0.0.1:0"},
                      {"--remote", "http://127.0.0.1:" + port},
                      {"--remote", "127.0.0.1:" + port, "--cull", "switch"},
                      {"--remote", "127.0.0.1:" + port, "--cull", "frustum"},
                      {"--colour"}}) {
    CAPTURE(words);
    words.insert(words.begin(), {"render", yard().store, "--out", out.path()});
    CHECK(runGangway(words).status == 2);
  }
  CHECK(runGangway({"render", yard().store}).status == 2);
  CHECK(runGangway({"render", yard().store, "--out", out.path(), "--size", "8x8", "--section", "-1,0,0,-3"}).status ==
        0);
  const Outcome missing = runGangway({"info", out / "none.gway"});
  CHECK(missing.status == 1);
  CHECK_THAT(missing.err, Contains("none.gway"));
  CHECK(runGangway({"render", yard().store, "--out", yard().cameras}).status == 1);
  CHECK(runGangway({"render", yard().store, "--out", out.path(), "--path", yard().store}).status == 1);
}

TEST_CASE("bench saves no picture over its store or its path") {
  const bool overStore = GENERATE(false, true);
  const std::string name = GENERATE("frame-0000.png", "depth-0000.pfm");
  CAPTURE(overStore, name);
  TemporaryFolder out;
  const std::string bytes = contentsOf(overStore ? yard().store : yard().cameras);
  const std::string input = out.write(name, bytes);
  const Outcome outcome =
      runGangway({"bench", overStore ? input : yard().store, "--path", overStore ? yard().cameras : input, "--size",
                  "8x8", "--depth", "--out", out / "."});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.err, Contains(name + ": writing it would overwrite"));
  CHECK(bool{contentsOf(input) == bytes});
}

TEST_CASE("the help gives the flags of particular modes last, under their own heading", "[commands]") {
  const std::string help = runGangway({GENERATE("view", "render", "bench"), "--help"}).out;
  const std::size_t heading = help.find("Options of particular ways to cull:");
  REQUIRE(heading != std::string::npos);
  for (const char* common : {"--cull MODE", "--hide GLOB", "--section "}) CHECK(help.find(common) < heading);
  for (const char* particular : {"--hzb-shrink N", "--near-cull MODE", "--fan-angle ", "--remote-wait "})
    CHECK(help.find(particular) == help.find(particular, heading));
}
