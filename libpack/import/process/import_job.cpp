#include "libpack/import/process/import_job.h"

#include <concepts>
#include <type_traits>

#include "libbase/bytes.h"
#include "libbase/file.h"
#include "libbase/file_error.h"

namespace gangway::packing {
namespace {

template <class Value, class Type>
concept Is = std::same_as<std::remove_const_t<Value>, Type>;

// Each message lists its fields once, for both the MessageEncoder and the MessageDecoder.

void fields(auto& code, Is<ReadOptions> auto& read) {
  code(read.metresPerUnit, read.up, read.encoding, read.deflectionMetres, read.angleDegrees, read.georeference,
       read.keepSpaces, read.keepOpenings, read.keepInsulation, read.keepObstructions, read.ifcConvert, read.rawFolders,
       read.mapOnly);
}
void fields(auto& code, Is<Adjustment> auto& change) {
  code(change.metresPerUnit, change.up, change.placement, change.isPlaced, change.colour, change.properties,
       change.facts);
}
void fields(auto& code, Is<ImportJob> auto& job) {
  code(job.file, job.name, job.read, job.adjustment, job.build, job.threads, job.memoryBytes);
}
void fields(auto& code, Is<ReadLog::LostPart> auto& lost) { code(lost.part, lost.cause); }
void fields(auto& code, Is<ReadLog> auto& log) {
  code(log.format, log.metresPerUnit, log.unitIsAssumed, log.warnings, log.lostParts, log.flaws, log.end, log.lostFiles,
       log.notDrawn, log.notDrawnParts, log.facts, log.borrowedFiles);
}
void fields(auto& code, Is<SpoolSummary::SomeParts> auto& parts) { code(parts.count, parts.names); }
void fields(auto& code, Is<SpoolSummary> auto& summary) {
  code(summary.parts, summary.triangles, summary.bounds, summary.partPages, summary.hash, summary.brokenTriangles,
       summary.brokenParts, summary.vanishedParts, summary.deformedParts, summary.coarsestStepMetres);
}
void fields(auto& code, Is<InputFile> auto& input) {
  code(input.folder, input.name, input.foundName, input.sizeBytes, input.contentHash, input.stamp);
}
void fields(auto& code, Is<ImportResult> auto& result) {
  code(result.kind, result.cause, result.log, result.summary, result.inputs, result.isRepeatable, result.changedFile);
}

class MessageEncoder {
 public:
  void operator()(const auto&... values) { (put(values), ...); }
  [[nodiscard]] const Bytes& bytes() const { return out_.bytes(); }

 private:
  void put(const std::string& text) { out_.text(text); }
  void put(const std::filesystem::path& path) { out_.text(path.native()); }
  template <class Item>
  void put(const std::optional<Item>& item) {
    put(item.has_value());
    if (item) put(*item);
  }
  template <class Item>
  void put(const std::vector<Item>& items) {
    out_.varint(items.size());
    for (const Item& item : items) put(item);
  }
  template <class Item>
  void put(const std::map<std::string, Item>& items) {
    out_.varint(items.size());
    for (const auto& [key, item] : items) (*this)(key, item);
  }
  template <class Value>
  void put(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      out_.fixed(value);
    } else {
      fields(*this, value);
    }
  }

  ByteWriter out_;
};

class MessageDecoder {
 public:
  explicit MessageDecoder(const Bytes& bytes) : in_(bytes) {}
  void operator()(auto&... values) { (take(values), ...); }

 private:
  void take(std::string& text) { text = in_.text(); }
  void take(std::filesystem::path& path) { path = in_.text(); }
  template <class Item>
  void take(std::optional<Item>& item) {
    if (in_.fixed<bool>()) take(item.emplace());
  }
  template <class Item>
  void take(std::vector<Item>& items) {
    items.resize(in_.count());
    for (Item& item : items) take(item);
  }
  template <class Item>
  void take(std::map<std::string, Item>& items) {
    for (std::size_t left = in_.count(); left > 0; --left) take(items[in_.text()]);
  }
  template <class Value>
  void take(Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      value = in_.fixed<Value>();
    } else {
      fields(*this, value);
    }
  }

  ByteReader in_;
};

Bytes encodeMessage(const auto& message) {
  MessageEncoder encode;
  encode(kImportProtocol, message);
  return encode.bytes();
}

template <class Message>
Message decodeMessage(const Bytes& bytes) {
  MessageDecoder decode(bytes);
  std::uint64_t protocol = 0;
  decode(protocol);
  require(protocol == kImportProtocol, "it comes from another version");
  Message message;
  decode(message);
  return message;
}

void writeMessage(const std::filesystem::path& path, const auto& message) {
  File::create(path).write(0, encodeMessage(message));
}

template <class Message>
Message readMessage(const std::filesystem::path& path) {
  const File file = File::openToRead(path);
  try {
    return decodeMessage<Message>(file.read(0, file.sizeBytes()));
  } catch (const MalformedData& fault) {
    throw FileError(path, fault.what(), "install gangway and gangway-import from one build");
  }
}

}  // namespace

std::uint64_t hashOfJob(const ImportJob& job) {
  ImportJob essence{job.file.filename(), job.name, job.read, job.adjustment, job.build};
  essence.read.rawFolders.clear();
  return hashOf(encodeMessage(essence));
}

Bytes encodeResult(const ImportResult& result) { return encodeMessage(result); }

ImportResult decodeResult(const Bytes& bytes) { return decodeMessage<ImportResult>(bytes); }

void writeJob(const std::filesystem::path& folder, const ImportJob& job) { writeMessage(folder / "job", job); }

ImportJob readJob(const std::filesystem::path& folder) { return readMessage<ImportJob>(folder / "job"); }

void writeResult(const std::filesystem::path& folder, const ImportResult& result) {
  writeMessage(folder / "result", result);
}

ImportResult readResult(const std::filesystem::path& folder) { return readMessage<ImportResult>(folder / "result"); }

}  // namespace gangway::packing
