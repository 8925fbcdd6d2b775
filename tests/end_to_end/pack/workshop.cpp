#include "tests/end_to_end/pack/workshop.h"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <catch2/catch.hpp>
#include <cmath>
#include <glm/vec2.hpp>
#include <nlohmann/json.hpp>

#include "formats/store/store.h"
#include "libbase/archive/zip_file.h"

namespace gangway {

Outcome Workshop::run(Names command) const {
  command.insert(command.begin(), {"env", "--chdir", path(), "LC_ALL=C"});
  Outcome outcome = runProgram(std::move(command));
  UNSCOPED_INFO(outcome.err);
  return outcome;
}

Outcome Workshop::pack(Names arguments) const {
  arguments.insert(arguments.begin(), {gangwayProgram(), "pack", "-o", "out.gway"});
  return run(std::move(arguments));
}

Manifest Workshop::manifest() const { return Store(path() / "out.gway").manifest(); }

std::vector<Part> Workshop::parts() const {
  std::vector<Part> all;
  Store(path() / "out.gway").forEachPart([&](const Part& part) { all.push_back(part); });
  return all;
}

Names Workshop::sourceNames() const {
  Names names;
  for (const SourceRecord& source : manifest().sources) names.push_back(source.name);
  return names;
}

nlohmann::json Workshop::json(Names arguments) const {
  arguments.insert(arguments.begin(), gangwayProgram());
  const Outcome outcome = run(std::move(arguments));
  REQUIRE(outcome.status == 0);
  return nlohmann::json::parse(outcome.out);
}

nlohmann::json Workshop::jsonIn(const std::string& file) const {
  return nlohmann::json::parse(contentsOf(path() / file));
}

Names Workshop::listing(const std::string& subfolder) const {
  Names names;
  for (const auto& entry : std::filesystem::directory_iterator(path() / subfolder))
    names.push_back(entry.path().filename());
  std::ranges::sort(names);
  return names;
}

void Workshop::writeGzip(const std::string& name, const std::string& contents) {
  gzFile file = gzopen(write(name, "").c_str(), "wb");
  REQUIRE(gzfwrite(contents.data(), 1, contents.size(), file) == contents.size());
  REQUIRE(gzclose(file) == Z_OK);
}

void Workshop::writeZip(const std::string& name, const std::vector<std::pair<std::string, std::string>>& members) {
  gangway::writeZip(write(name, ""), members);
}

void Workshop::writeArchive(const std::string& name, const std::vector<std::pair<std::string, std::string>>& members,
                            const std::string& password) {
  const std::unique_ptr<archive, int (*)(archive*)> owner(archive_write_new(), archive_write_free);
  archive* out = owner.get();
  if (name.ends_with(".zip")) {
    archive_write_set_format_zip(out);
  } else if (name.ends_with(".7z")) {
    archive_write_set_format_7zip(out);
  } else {
    archive_write_set_format_gnutar(out);
  }
  if (name.ends_with("gz")) archive_write_add_filter_gzip(out);
  if (name.ends_with("bz2")) archive_write_add_filter_bzip2(out);
  if (name.ends_with("xz")) archive_write_add_filter_xz(out);
  if (name.ends_with("zst")) archive_write_add_filter_zstd(out);
  if (!password.empty()) {
    REQUIRE(archive_write_set_options(out, "zip:encryption=traditional") == ARCHIVE_OK);
    archive_write_set_passphrase(out, password.c_str());
  }
  REQUIRE(archive_write_open_filename(out, write(name, "").c_str()) == ARCHIVE_OK);
  for (const auto& [member, contents] : members) {
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(), archive_entry_free);
    const bool isLink = contents.starts_with("-> ");
    archive_entry_set_pathname(entry.get(), member.c_str());
    archive_entry_set_mode(entry.get(), (isLink ? AE_IFLNK : AE_IFREG) | 0644);
    archive_entry_set_size(entry.get(), isLink ? 0 : std::ssize(contents));
    if (isLink) archive_entry_set_symlink(entry.get(), contents.substr(3).c_str());
    REQUIRE(archive_write_header(out, entry.get()) == ARCHIVE_OK);
    if (!isLink) REQUIRE(archive_write_data(out, contents.data(), contents.size()) == std::ssize(contents));
  }
  REQUIRE(archive_write_close(out) == ARCHIVE_OK);
}

std::string boxObj(const std::string& name, const glm::dvec3& corner, double scale) {
  const Box box{corner, corner + glm::dvec3(1, 2, 3) * scale};
  std::string text = "o " + name + "\n";
  for (int i = 0; i < 8; ++i) text += fmt::format("v {} {} {}\n", box.corner(i).x, box.corner(i).y, box.corner(i).z);
  return text + "f -8 -6 -5 -7\nf -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\nf -7 -5 -1 -3\n";
}

std::string rowObj(int count, int first) {
  std::string text;
  for (int i = first; i < first + count; ++i) text += boxObj(fmt::format("p{}", i), {2 * i, 0, 0});
  return text;
}

std::string sheetObj(const std::string& name, int cells) {
  std::string text = "o " + name + "\n";
  for (int i = 0; i <= cells; ++i) {
    for (int j = 0; j <= cells; ++j) {
      const glm::dvec2 at = glm::dvec2(i, j) / static_cast<double>(cells);
      text += fmt::format("v {:.5f} {:.5f} {:.5f}\n", at.x, at.y, 0.05 * std::sin(9 * at.x) * std::cos(7 * at.y));
    }
  }
  for (int i = 0; i < cells; ++i) {
    for (int j = 1; j <= cells; ++j) {
      const int first = i * (cells + 1) + j;
      text += fmt::format("f {} {} {} {}\n", first, first + cells + 1, first + cells + 2, first + 1);
    }
  }
  return text;
}

bool says(const Outcome& outcome, const std::string& text) {
  UNSCOPED_INFO(outcome.err);
  return outcome.err.find(text) != std::string::npos;
}

void checkBounds(const Box& bounds, const glm::dvec3& min, const glm::dvec3& max) {
  for (int axis = 0; axis < 3; ++axis) {
    CAPTURE(axis);
    CHECK_THAT(bounds.min[axis], Catch::WithinAbs(min[axis], 1e-4));
    CHECK_THAT(bounds.max[axis], Catch::WithinAbs(max[axis], 1e-4));
  }
}

}  // namespace gangway
