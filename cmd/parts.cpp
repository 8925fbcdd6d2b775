#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "cmd/command.h"
#include "cmd/json_output.h"
#include "cmd/print.h"
#include "formats/store/part_pattern.h"
#include "formats/store/store.h"

namespace gangway::cmd {
namespace {

void printPartsAsJson(const Part& part) {
  const glm::dvec4 colour = srgbOf(part.colour);
  printJson({{"id", fmt::format("{:016x}", part.id)},
             {"name", part.name},
             {"path", part.path},
             {"source", part.source},
             {"colour", {colour.x, colour.y, colour.z, colour.w}},
             {"triangles", part.triangles},
             {"bounds", jsonOf(part.bounds)},
             {"properties", part.properties}});
}

void printPartsAsText(const Part& part) {
  fmt::print("{:>11}  {}\n", withCommas(part.triangles), printable(part.path));
}

class Parts : public Command {
 public:
  [[nodiscard]] Help help() const override {
    return {"parts", "List the parts of a store, with their triangles",
            "gangway parts plant.gway --find 'Description=*pump*'"};
  }

  void declare(Arguments& arguments) override {
    arguments.path("store", "STORE", "The store to list", store_, Arguments::Count::kRequired);
    arguments.value(
        "--find", "GLOB", "List only parts whose name, path or KEY=VALUE matches; may be repeated",
        [this](const std::string& text) { patterns_.emplace_back(text); }, Arguments::Count::kRepeated);
    arguments.flag("--json", "Print a line of JSON for each part", json_);
  }

  ExitStatus run() override {
    std::vector<bool> matched(patterns_.size());
    Store(store_).forEachPart([&](const Part& part) {
      bool wanted = patterns_.empty();
      for (std::size_t i = 0; i < patterns_.size(); ++i) {
        if (patterns_[i].matches(part)) matched[i] = wanted = true;
      }
      if (wanted) (json_ ? printPartsAsJson : printPartsAsText)(part);
    });
    for (std::size_t i = 0; i < patterns_.size(); ++i) {
      if (!matched[i]) printMessage(fmt::format("warning: '{}' matches no part", patterns_[i].text()));
    }
    return ExitStatus::kDone;
  }

 private:
  std::filesystem::path store_;
  std::vector<PartPattern> patterns_;
  bool json_ = false;
};

const bool kPartsRegistered = registerCommand<Parts>();

}  // namespace
}  // namespace gangway::cmd
