#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "librender/modes.h"
#include "tests/support/process.h"
#include "tests/support/scenes.h"
#include "tests/support/temporary_folder.h"

using namespace gangway;
using Catch::Contains;
using nlohmann::json;

namespace {

/// On Mesa's software driver, whose variables these tests set, even where there is a card.
Outcome runWith(std::vector<std::string> environment, const std::vector<std::string>& arguments) {
  environment.insert(
      environment.begin(),
      {"env", "LIBGL_ALWAYS_SOFTWARE=1", "__EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json"});
  environment.push_back(gangwayProgram());
  environment.insert(environment.end(), arguments.begin(), arguments.end());
  return runProgram(environment);
}

const std::string& smallStore() {
  static const TemporaryFolder kFolder;
  static const std::string kStore = (packScene(yardScene(1), kFolder / "a.gway"), kFolder / "a.gway");
  return kStore;
}

/// Mesa then gives its driver another name, and gangway takes its ways for a card.
const std::string kAsCard = "force_gl_renderer=GeForce";

}  // namespace

TEST_CASE("doctor finds every mode right, and leaves nothing behind", "[devices]") {
  // The second has no more than GL 4.5 for its indirect draws, and the third is another driver.
  const std::string setting =
      GENERATE("A=1", "MESA_EXTENSION_OVERRIDE=-GL_ARB_indirect_parameters", "GALLIUM_DRIVER=zink");
  CAPTURE(setting);
  const TemporaryFolder scratch;
  const std::filesystem::path temporary = scratch / "tmp";
  std::filesystem::create_directory(temporary);
  const Outcome outcome = runWith({setting, "TMPDIR=" + temporary.string()}, {"doctor", "--json", "--size", "200x200"});
  INFO(outcome.out << outcome.err);
  REQUIRE(outcome.status == 0);
  const json report = json::parse(outcome.out);
  CHECK(report.at("devices").at(0).at("name").is_string());
  CHECK(report.at("device").get<std::string>().starts_with("zink") == setting.ends_with("zink"));
  CHECK(report.at("modes").size() + 1 == render::cullModeNames().size());
  for (const json& mode : report.at("modes")) {
    CHECK(mode.at("right") == true);
    CHECK(mode.at("ms") > 0);
  }
  CHECK(std::filesystem::is_empty(temporary));
}

TEST_CASE("doctor fails on a driver that cannot draw, and says which modes and why", "[devices]") {
  const Outcome outcome =
      runWith({"MESA_GLSL_VERSION_OVERRIDE=330", "MESA_GL_VERSION_OVERRIDE=4.5"}, {"doctor", "--size", "200x200"});
  CHECK(outcome.status == 1);
  CHECK_THAT(outcome.out, Contains("gpu       WRONG") && Contains("cpu       right") && Contains("refused"));
}

TEST_CASE("without a driver, doctor checks the processor alone", "[devices]") {
  const Outcome outcome = GENERATE(true, false)
                              ? runWith({}, {"doctor", "--json", "--device", "none"})
                              : runWith({"__EGL_VENDOR_LIBRARY_FILENAMES=/dev/null"}, {"doctor", "--json"});
  REQUIRE(outcome.status == 0);
  const json report = json::parse(outcome.out);
  CHECK(report.at("devices").empty());
  REQUIRE(report.at("modes").size() == 1);
  CHECK(report["modes"][0].at("cull") == "cpu");
}

TEST_CASE("--device chooses what draws", "[devices]") {
  const auto bench = [](const std::vector<std::string>& environment, std::vector<std::string> more) {
    more.insert(more.begin(), {"bench", smallStore(), "--size", "64x64", "--json"});
    return runWith(environment, more);
  };
  CHECK(json::parse(bench({}, {"--device", "0", "--cull", "gpu"}).out).at("cull") == "gpu");
  CHECK(json::parse(bench({}, {"--device", "none"}).out).at("renderer") == "the processor, without OpenGL");

  const Outcome absent = bench({}, {"--device", "99"});
  CHECK(absent.status == 1);
  CHECK_THAT(absent.err, Contains("no device 99") && Contains("gangway doctor"));
  CHECK(bench({}, {"--device", "none", "--cull", "gpu"}).status == 2);
  CHECK(bench({}, {"--device", "first"}).status == 2);
}

TEST_CASE("on a card, auto is gpu", "[devices]") {
  const Outcome outcome = runWith({kAsCard, "DISPLAY="}, {"doctor", "--json", "--size", "200x200"});
  INFO(outcome.out << outcome.err);
  CHECK(json::parse(outcome.out).at("auto") == "gpu");
}
