#include "libbase/scratch_folder.h"

#include <catch2/catch.hpp>
#include <fstream>

namespace gangway {
namespace {

TEST_CASE("a scratch folder is new and private, and goes with all that it holds", "[scratch]") {
  namespace fs = std::filesystem;
  const ScratchFolder parent;
  {
    const ScratchFolder one(parent / "job-", "");
    const ScratchFolder other(parent / "job-", "");
    CHECK(one.path() != other.path());
    CHECK(fs::status(one.path()).permissions() == fs::perms::owner_all);
    fs::create_directory(one / "inner");
    std::ofstream(one / "inner/file") << "text";
    REQUIRE(fs::exists(one / "inner/file"));
  }
  CHECK(fs::is_empty(parent.path()));
}

TEST_CASE("a scratch folder that cannot be made names the place, the cause and the remedy", "[scratch]") {
  const ScratchFolder parent;
  const std::string missing = parent / "missing";
  CHECK_THROWS_WITH(ScratchFolder(missing + "/job-", "name another"),
                    missing + ": cannot keep work files there (No such file or directory); name another");
}

}  // namespace
}  // namespace gangway
