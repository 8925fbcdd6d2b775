#include <unistd.h>
#include <catch2/catch.hpp>
#include <csignal>

#include "tests/end_to_end/faults/trial.h"

using namespace gangway;
using Catch::Contains;

namespace {

namespace fs = std::filesystem;

constexpr const char* kTriangle = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";
const CommandWords kPack{"pack", "a.obj", "-o", "out/a.gway"};

/// faulty_disk.cpp lists the faults.
CommandWords onFaultyDisk(const std::string& fault, int fromRead) {
  return {"LD_PRELOAD=" GANGWAY_FAULTY_DISK, "FAULTY_DISK=" + fault, "FAULTY_DISK_READ=" + std::to_string(fromRead)};
}

/// Runs gangway from bash, where it is "$@".
CommandWords inShell(const std::string& script) { return {"bash", "-c", script, "bash"}; }

/// Opens descriptor 3 as a pipe whose reader has gone.
constexpr const char* kBreakPipe = "mkfifo pipe; exec 4<>pipe 3>pipe 4<&-; ";

/// Permissions do not bind root until it gives up the right to override them.
CommandWords boundByPermissions() {
  if (::geteuid() != 0) return {};
  return {"setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"};
}

class ReadOnly {
 public:
  explicit ReadOnly(fs::path folder) : folder_(std::move(folder)) {
    fs::permissions(folder_, fs::perms::owner_read | fs::perms::owner_exec);
  }
  ReadOnly(const ReadOnly&) = delete;
  ReadOnly& operator=(const ReadOnly&) = delete;
  ~ReadOnly() {
    std::error_code ignored;
    fs::permissions(folder_, fs::perms::owner_all, ignored);
  }

 private:
  fs::path folder_;
};

bool writesFiles(const CommandWords& command) {
  return std::ranges::any_of(command, [](const std::string& word) { return word.starts_with("out"); });
}

}  // namespace

TEST_CASE("slow, short and interrupted reads change no result", "[machine]") {
  const CommandWords command = GENERATE(from_range(storeCommands()));
  const TrialResult result = Trial().run(command, onFaultyDisk("slow", 1));
  CAPTURE(command[0], result.err);
  CHECK(result.status == 0);
  CHECK(bool{result.product == soundProduct(command)});
}

TEST_CASE("a store that is deleted or replaced while it is open is read to the end", "[machine]") {
  const CommandWords command = GENERATE(from_range(storeCommands()));
  const std::string fault = GENERATE("delete", "replace");
  Trial trial;
  trial.write("other.gway", "another store");
  const TrialResult result = trial.run(command, onFaultyDisk(fault, 2));
  CAPTURE(command[0], fault, result.err);
  REQUIRE_FALSE(fs::exists(trial / (fault == "delete" ? "model.gway" : "other.gway")));
  CHECK(result.status == 0);
  CHECK(bool{result.product == soundProduct(command)});
}

TEST_CASE("a read that fails, or a store that is overwritten where it lies, is named", "[machine]") {
  const CommandWords command = GENERATE(from_range(storeCommands()));
  const std::string fault = GENERATE("fail", "empty");
  const bool draws = command[0] == "render" || command[0] == "bench";
  // The header, the manifest, the directory and the root come first.
  const TrialResult result = Trial().run(command, onFaultyDisk(fault, draws ? 6 : command[0] == "info" ? 2 : 4));
  CAPTURE(command[0], fault);
  CHECK(result.status == (draws ? 3 : 1));
  CHECK_THAT(result.err, Contains(fault == "fail" ? "model.gway: cannot read it (Input/output error); check the disk"
                                                  : "model.gway: it ends before byte"));
  if (writesFiles(command)) CHECK(result.product.empty() == !draws);
}

TEST_CASE("a store in a read-only folder is read, and a read-only output is named", "[machine]") {
  const CommandWords command = GENERATE(from_range(storeCommands()));
  const Trial trial;
  const ReadOnly folder(trial.path());
  const ReadOnly out(trial / "out");
  const TrialResult result = trial.run(command, boundByPermissions());
  CAPTURE(command[0], result.err);
  CHECK(result.status == (writesFiles(command) ? 1 : 0));
  if (writesFiles(command)) {
    CHECK_THAT(result.err, Contains("out/") && Contains("Permission denied") && Contains("another"));
  } else {
    CHECK(result.product == soundProduct(command));
  }
}

TEST_CASE("pack reads a read-only folder, and names one that it cannot write", "[machine]") {
  Trial trial;
  trial.write("a.obj", kTriangle);
  const ReadOnly folder(trial.path());
  const TrialResult packed = trial.run(kPack, boundByPermissions());
  CHECK(packed.status == 0);

  const ReadOnly out(trial / "out");
  const TrialResult refused = trial.run(kPack, boundByPermissions());
  CHECK(refused.status == 1);
  CHECK_THAT(refused.err, Contains("out/") && Contains("Permission denied"));
  CHECK(refused.product == packed.product);
}

TEST_CASE("a closed pipe ends a listing quietly, and any other failure to print is said", "[machine]") {
  const CommandWords command =
      GENERATE(CommandWords{"info", "model.gway"}, CommandWords{"parts", "model.gway", "--json"});
  CAPTURE(command[0]);
  const TrialResult quiet =
      Trial().run(command, inShell(kBreakPipe + std::string(R"(exec env --default-signal=PIPE "$@" >&3)")));
  CHECK(quiet.status == 128 + SIGPIPE);
  CHECK(quiet.err.empty());

  for (const std::string& script :
       {kBreakPipe + std::string(R"(trap '' PIPE; "$@" >&3)"), std::string(R"("$@" >/dev/full)")}) {
    CAPTURE(script);
    const TrialResult said = Trial().run(command, inShell(script));
    CHECK(said.status == 1);
    CHECK_THAT(said.err, Contains("cannot write to standard output"));
  }
}

TEST_CASE("a pack that nobody listens to makes the same store", "[machine]") {
  const std::string script = GENERATE(kBreakPipe + std::string(R"(exec env --default-signal=PIPE "$@" >&3 2>&3)"),
                                      R"("$@" >&- 2>&-)", R"("$@" <&- >&- 2>&-)");
  CAPTURE(script);
  const auto packed = [](const CommandWords& prefix) {
    Trial trial;
    trial.write("a.obj", kTriangle);
    return trial.run(kPack, prefix);
  };
  const std::string heard = packed({}).product;
  REQUIRE_FALSE(heard.empty());
  const TrialResult unheard = packed(inShell(script));
  CHECK(unheard.status == (script.starts_with(kBreakPipe) ? 128 + SIGPIPE : 0));
  CHECK(bool{unheard.product == heard});
}

TEST_CASE("a picture needs no driver, and a mode that needs OpenGL says what is lacking", "[machine]") {
  const std::string absent = "__EGL_VENDOR_LIBRARY_FILENAMES=absent.json";
  const CommandWords polished{"render", "model.gway", "--size", "64x64", "--polish", "all", "--out", "out"};
  const TrialResult driverless = Trial().run(polished, {absent});
  CHECK(driverless.status == 0);
  CHECK(driverless.err.empty());

  const TrialResult software = Trial().run({"bench", "model.gway", "--size", "16x16"}, {absent});
  CHECK_THAT(software.out, Contains("without OpenGL"));

  const CommandWords throughGl{"render", "model.gway", "--size", "16x16", "--cull", "hzb", "--out", "out"};
  const TrialResult old = Trial().run(
      throughGl,
      {"__EGL_VENDOR_LIBRARY_FILENAMES=/usr/share/glvnd/egl_vendor.d/50_mesa.json", "MESA_GL_VERSION_OVERRIDE=3.3"});
  CHECK(old.status == 1);
  CHECK_THAT(old.err, Contains("OpenGL 3.3") && Contains("4.5") && Contains("update"));

  const TrialResult none = Trial().run(throughGl, {absent});
  CHECK(none.status == 1);
  CHECK_THAT(none.err, Contains("install libegl-mesa0"));
}
