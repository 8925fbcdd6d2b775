#include "libpack/import/process/import_job.h"

#include <concepts>
#include <type_traits>

#include "formats/bytes.h"
#include "formats/file.h"
#include "formats/file_error.h"

namespace gangway {
namespace {

/// Changes with any message, so that a gangway-import of another version is refused.
constexpr std::uint64_t kProtocol = 0x6777'696D'7000'0001;

template <class Value, class Type>
concept Is = std::same_as<std::remove_const_t<Value>, Type>;

// Each message lists its fields once, for both the Encoder and the Decoder.

void fields(auto& code, Is<ReadOptions> auto& read) {
  code(read.metresPerUnit, read.up, read.deflectionMetres, read.angleDegrees, read.georeference, read.keepSpaces,
       read.keepOpenings, read.keepInsulation, read.keepObstructions, read.ifcConvert);
}
void fields(auto& code, Is<Adjustment> auto& change) {
  code(change.metresPerUnit, change.up, change.placement, change.colour, change.properties);
}
void fields(auto& code, Is<ImportJob> auto& job) {
  code(job.file, job.name, job.read, job.adjustment, job.build, job.threads);
}
void fields(auto& code, Is<ReadLog::LostPart> auto& lost) { code(lost.part, lost.cause); }
void fields(auto& code, Is<ReadLog> auto& log) {
  code(log.format, log.metresPerUnit, log.warnings, log.lostParts, log.notDrawn, log.facts);
}
void fields(auto& code, Is<SpoolSummary::BrokenPart> auto& broken) { code(broken.name, broken.triangles); }
void fields(auto& code, Is<SpoolSummary> auto& summary) {
  code(summary.parts, summary.triangles, summary.bounds, summary.brokenParts, summary.vanishedParts);
}
void fields(auto& code, Is<ImportResult> auto& result) { code(result.kind, result.cause, result.log, result.summary); }

class Encoder {
 public:
  void operator()(const auto&... values) { (put(values), ...); }
  [[nodiscard]] const Bytes& bytes() const { return out_.bytes(); }

 private:
  void put(const std::string& text) { out_.text(text); }
  void put(const std::filesystem::path& path) { out_.text(path.native()); }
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

class Decoder {
 public:
  explicit Decoder(const Bytes& bytes) : in_(bytes) {}
  void operator()(auto&... values) { (take(values), ...); }

 private:
  void take(std::string& text) { text = in_.text(); }
  void take(std::filesystem::path& path) { path = in_.text(); }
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

void writeMessage(const std::filesystem::path& path, const auto& message) {
  Encoder encode;
  encode(kProtocol, message);
  File::create(path).write(0, encode.bytes());
}

template <class Message>
Message readMessage(const std::filesystem::path& path) {
  const File file = File::openToRead(path);
  Bytes bytes(file.sizeBytes());
  file.read(0, bytes);
  try {
    Decoder decode(bytes);
    std::uint64_t protocol = 0;
    decode(protocol);
    require(protocol == kProtocol, "it comes from another version");
    Message message;
    decode(message);
    return message;
  } catch (const MalformedData& fault) {
    throw FileError(path, fault.what(), "install gangway and gangway-import from one build");
  }
}

}  // namespace

void writeJob(const std::filesystem::path& folder, const ImportJob& job) { writeMessage(folder / "job", job); }

ImportJob readJob(const std::filesystem::path& folder) { return readMessage<ImportJob>(folder / "job"); }

void writeResult(const std::filesystem::path& folder, const ImportResult& result) {
  writeMessage(folder / "result", result);
}

ImportResult readResult(const std::filesystem::path& folder) { return readMessage<ImportResult>(folder / "result"); }

}  // namespace gangway
