#include "tests/end_to_end/views/project.h"

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <sstream>

#include "tests/support/scenes.h"

namespace gangway {

using namespace packing;

Outcome Project::pack(const std::map<std::string, std::string>& exports, const std::string& output) {
  std::filesystem::remove_all(*this / "exports");
  for (const auto& [name, contents] : exports) write("exports/" + name, contents);
  Outcome outcome = runGangway({"pack", *this / "exports", "-o", *this / output});
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return outcome;
}

Outcome Project::run(const std::string& command, Words flags) const {
  flags.insert(flags.begin(), {command, store()});
  return runGangway(flags);
}

std::vector<Json> Project::lines(const std::string& command, Words flags) const {
  flags.emplace_back("--json");
  const Outcome outcome = run(command, flags);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  std::vector<Json> all;
  std::istringstream text(outcome.out);
  for (std::string line; std::getline(text, line);) all.push_back(Json::parse(line));
  return all;
}

Json Project::refTo(const std::string& name, std::size_t rank) const {
  std::vector<Json> parts = lines("parts");
  std::erase_if(parts, [&](const Json& part) { return part["name"] != name; });
  return {{"part", parts.at(rank)["path"]}, {"id", parts.at(rank)["id"]}};
}

void Project::writeView(Json keys) {
  keys["name"] = "v";
  keys["camera"] = {{"eye", {3, -9, 4}}, {"target", {3, 0, 0}}};
  write(views(), Json{{"format", "gangway views"}, {"version", 1}, {"views", Json::array({keys})}}.dump());
}

std::string objOf(const std::string& name, const Mesh& mesh) {
  std::string text = "o " + name + "\n";
  for (const glm::dvec3& point : mesh.positions) text += fmt::format("v {} {} {}\n", point.x, point.y, point.z);
  const auto back = [&](std::size_t corner) { return mesh.positions.size() - mesh.indices[corner]; };
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3)
    text += fmt::format("f -{} -{} -{}\n", back(i), back(i + 1), back(i + 2));
  return text;
}

std::string cubeObj(const std::string& name, double x, double y) {
  return objOf(name, boxMesh({{x, y, 0}, {x + 1, y + 1, 1}}));
}

}  // namespace gangway
