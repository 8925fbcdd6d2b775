#include "tests/libpack/import/cad/reading.h"

#include <algorithm>
#include <stdexcept>

#include "libpack/import/cad/geometry/meshes.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

glm::dvec3 twiceAreaAt(const Mesh& mesh, std::size_t first) {
  const auto corner = [&](std::size_t i) { return mesh.positions[mesh.indices[first + i]]; };
  return glm::cross(corner(1) - corner(0), corner(2) - corner(0));
}

}  // namespace

RecordingSink::Recorded Reading::part(const std::string& name) const {
  std::vector<RecordingSink::Recorded> found = sink.parts();
  std::erase_if(found, [&](const RecordingSink::Recorded& part) { return part.entry.name != name; });
  if (found.size() != 1)
    throw std::runtime_error(std::to_string(found.size()) + " parts are called " + name + '\n' + losses());
  return found.front();
}

std::vector<std::string> Reading::paths() const {
  std::vector<std::string> all;
  for (const RecordingSink::Recorded& part : sink.parts()) {
    std::string path = part.entry.name;
    for (EntryId above = part.entry.parent; above != EntryId::kTop;) {
      const Entry& entry = sink.entries[static_cast<std::size_t>(above)].entry;
      path.insert(0, entry.name + '>');
      above = entry.parent;
    }
    all.push_back(path);
  }
  std::ranges::sort(all);
  return all;
}

std::string Reading::losses() const {
  std::string text;
  for (const ReadLog::LostPart& lost : log.lostParts) text += lost.part + ": " + lost.cause + '\n';
  return text;
}

std::string Reading::warnings() const {
  std::string text;
  for (const std::string& warning : log.warnings) text += warning + '\n';
  return text;
}

Reading readWith(Reader reader, const std::filesystem::path& file, const ReadOptions& options) {
  const TemporaryFolder scratch;
  Reading reading;
  reader({file, scratch.path(), options, reading.sink, reading.log});
  return reading;
}

Mesh meshOf(const RecordingSink::Recorded& part) {
  Mesh whole;
  for (const Mesh& mesh : part.meshes) appendMesh(whole, mesh);
  return whole;
}

double volumeOf(const RecordingSink::Recorded& part) { return signedVolume(meshOf(part)); }

double areaOf(const Mesh& mesh) {
  double area = 0;
  for (std::size_t i = 0; i < mesh.indices.size(); i += 3) area += glm::length(twiceAreaAt(mesh, i)) / 2;
  return area;
}

double gapBetween(const Box& a, const Box& b) {
  const glm::dvec3 gaps = glm::max(glm::abs(a.min - b.min), glm::abs(a.max - b.max));
  return std::max({gaps.x, gaps.y, gaps.z});
}

bool normalsAgreeWithWinding(const Mesh& mesh) {
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    if (glm::dot(twiceAreaAt(mesh, i / 3 * 3), glm::dvec3(mesh.normals.at(mesh.indices[i]))) < -1e-12) return false;
  }
  return true;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  std::size_t at = text.find(from);
  if (at == std::string::npos) throw std::runtime_error("the text has no " + from);
  for (; at != std::string::npos; at = text.find(from, at + to.size())) text.replace(at, from.size(), to);
  return text;
}

std::string asUtf16(const std::string& text) {
  std::string bytes = "\xFF\xFE";
  for (const char letter : text) bytes += {letter, '\0'};
  return bytes;
}

}  // namespace gangway
