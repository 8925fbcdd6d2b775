#include "tests/end_to_end/publish/publisher.h"

#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <fstream>

#include "formats/store/store.h"
#include "formats/store/store_writer.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;

Chunk chunkOf(const std::string& text) {
  const std::span bytes = std::as_bytes(std::span(text));
  return {hashOf(bytes), {bytes.begin(), bytes.end()}};
}

std::string payloadOf(const Chunk& chunk) {
  const Bytes payload = openChunk(chunk, ByteReader(chunk.bytes).fixed<ChunkType>());
  return {reinterpret_cast<const char*>(payload.data()), payload.size()};
}

}  // namespace

Files filesIn(const fs::path& folder) {
  Files files;
  for (const fs::path& file : fs::recursive_directory_iterator(folder)) {
    if (fs::is_regular_file(file)) files[file.lexically_relative(folder)] = contentsOf(file);
  }
  return files;
}

std::string everyByteIn(const fs::path& folder) {
  std::string all;
  for (const auto& [path, bytes] : filesIn(folder))
    all += path + (path.ends_with(".bin") ? payloadOf(chunkOf(bytes)) : bytes);
  return all;
}

Publisher::Publisher() {
  write("web/index.html", "<!doctype html><!--publication--><script src=\"program/a-1.js\"></script>");
  write("web/single.html", "<!doctype html><!--publication--><script>inline</script>");
  write("web/program/a-1.js", "script");
}

Words Publisher::command(const Words& flags) const {
  const bool isSingle = std::ranges::count(flags, "--single") > 0;
  Words words{"env",
              "GANGWAY_WEB=" + (*this / "web").string(),
              gangwayProgram(),
              "publish",
              store(),
              "--out",
              isSingle ? single() : site()};
  words.insert(words.end(), flags.begin(), flags.end());
  return words;
}

Json Publisher::publish(Words flags) const {
  flags.emplace_back("--json");
  const Outcome outcome = attempt(flags);
  INFO(outcome.err);
  REQUIRE(outcome.status == 0);
  return Json::parse(outcome.out);
}

Visit::Visit(fs::path folder, const std::string& page) : folder_(std::move(folder)), page_(page) {
  const std::string opening = R"(<script type="application/json" id="publication">)";
  REQUIRE(holds(page, opening));
  const std::size_t start = page.find(opening) + opening.size();
  publication_ = Json::parse(page.substr(start, page.find('<', start) - start));
  if (publication_.contains("store")) {
    std::ofstream(store(), std::ios::binary) << fetch(publication_["store"]);
  } else {
    gatherChunks(publication_.at("header"));
  }
}

std::string Visit::fetch(const std::string& address) const {
  if (address.starts_with("data:")) {
    std::ofstream(scratch_ / "digits") << address.substr(address.find(";base64,") + 8);
    const Outcome decoded = runProgram({"base64", "-d", scratch_ / "digits"});
    REQUIRE(decoded.status == 0);
    return decoded.out;
  }
  if (!fs::is_regular_file(folder_ / address)) FAIL(address << " is missing");
  return contentsOf(folder_ / address);
}

void Visit::gatherChunks(const std::string& header) const {
  Bytes bytes;
  for (std::size_t at = 0; at < header.size(); at += 2)
    bytes.push_back(static_cast<std::byte>(std::stoi(header.substr(at, 2), nullptr, 16)));
  const auto first = ByteReader(bytes).fixed<StoreHeader>();
  REQUIRE(first.checksum == first.hash());
  const auto chunkAt = [&](ChunkKey key) {
    const std::string digits = fmt::format("{:016x}", key);
    Chunk chunk = chunkOf(fetch(fmt::format("chunks/{}/{}.bin", digits.substr(0, 2), digits)));
    if (chunk.key != key) FAIL(digits << " is damaged");
    return chunk;
  };
  const Bytes payload = openChunk(chunkAt(first.manifest.key), ChunkType::kManifest);
  ByteReader in(payload);
  in.array<DirectoryPage>();
  if (first.version > 1) in.raw(kPlaceBytes);
  Manifest manifest = decodeManifest(in);
  manifest.cells.reset();

  const File file = File::create(store());
  StoreWriter writer(file);
  std::vector<ChunkKey> keys;
  if (manifest.root) keys.push_back(manifest.root->key);
  for (const SourceRecord& source : manifest.sources)
    keys.insert(keys.end(), source.partPages.begin(), source.partPages.end());
  for (std::size_t next = 0; next < keys.size(); ++next) {
    for (const NodeHeader& node : writer.add(chunkAt(keys[next]))) {
      if (node.children) keys.push_back(node.children->key);
    }
  }
  writer.finish(manifest);
}

std::string Visit::everyByte() const {
  std::string all = page_;
  const Store seen(store());
  for (const ChunkExtent& extent : seen.extents()) all += payloadOf(seen.check(extent));
  for (const char* key : {"views", "clashes"}) {
    if (publication_.contains(key)) all += fetch(publication_[key]);
  }
  for (const Json& address : publication_.value("tables", Json::object())) all += fetch(address);
  return all;
}

}  // namespace gangway
