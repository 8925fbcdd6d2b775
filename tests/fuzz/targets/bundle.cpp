#include "tests/fuzz/targets/bundle.h"

#include <algorithm>

#include "libbase/archive/zip_file.h"
#include "libbase/bytes.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kMark = "\n--8<--";
constexpr std::size_t kLongestNameBytes = 100;

bool staysInside(std::string_view name) {
  const auto isPlain = [](char letter) { return letter >= ' ' && letter <= '~'; };
  return !name.empty() && name.size() <= kLongestNameBytes && std::ranges::all_of(name, isPlain) &&
         !name.starts_with('/') && name.find("..") == std::string_view::npos;
}

std::string_view takeUntil(std::string_view& text, std::string_view mark) {
  const std::string_view taken = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(taken.size() + mark.size(), text.size()));
  return taken;
}

}  // namespace

Bundle Bundle::split(std::string_view input) {
  Bundle bundle{std::string(takeUntil(input, kMark))};
  while (!input.empty()) {
    std::string_view contents = takeUntil(input, kMark);
    const std::string_view name = takeUntil(contents, "\n");
    const bool known = std::ranges::any_of(bundle.members, [&](const auto& member) { return member.first == name; });
    if (staysInside(name) && !known) bundle.members.emplace_back(name, contents);
  }
  return bundle;
}

std::string Bundle::joined() const {
  std::string input = main;
  for (const auto& [name, contents] : members) input.append(kMark).append(name).append("\n").append(contents);
  return input;
}

Bundle Bundle::ofFile(const fs::path& file) {
  Bundle bundle{contentsOf(file)};
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(file.parent_path())) {
    if (!entry.is_regular_file() || entry.path() == file) continue;
    const fs::path name = entry.path().lexically_relative(file.parent_path());
    // An RVM file finds its attributes by its own stem, and other formats name their neighbours.
    const bool followsStem = file.extension() == ".rvm" && name.stem() == file.stem();
    bundle.members.emplace_back(followsStem ? "model" + name.extension().string() : name.string(),
                                contentsOf(entry.path()));
  }
  std::ranges::sort(bundle.members);
  return bundle;
}

fs::path Bundle::writeFiles(TemporaryFolder& folder, const std::string& extension) const {
  try {
    for (const auto& [name, contents] : members) folder.write(name, contents);
  } catch (const fs::filesystem_error&) {
    throw MalformedData("a member is both a file and a folder");
  }
  return folder.write("model" + extension, main);
}

Bundle Bundle::ofZip(const fs::path& file) {
  try {
    ZipReader zip(file);
    Bundle bundle;
    for (const std::string& name : zip.names()) bundle.members.emplace_back(name, zip.read(name).value_or(""));
    return bundle;
  } catch (const MalformedData&) {
    return {contentsOf(file)};
  }
}

fs::path Bundle::writeZipped(TemporaryFolder& folder, const std::string& extension) const {
  fs::path file = folder.write("model" + extension, main);
  if (!members.empty()) writeZip(file, members);
  return file;
}

}  // namespace gangway
