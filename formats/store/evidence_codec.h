#pragma once

#include <map>
#include <string>

#include "formats/store/evidence.h"
#include "libbase/bytes.h"

namespace gangway::inline formats {

// Evidence as hexadecimal text. What many references have in common is in a list of its own, and is named by its hash.

class EvidenceWriter {
 public:
  [[nodiscard]] std::string write(const Evidence& evidence);
  /// What the evidence that was written has in common.
  [[nodiscard]] std::vector<std::string> common() const;

 private:
  template <class T>
  std::uint64_t share(const Shared<T>& value);
  void encode(const SourceEvidence& source, ByteWriter& out);
  static void encode(const std::vector<SourceId>& company, ByteWriter& out) { out.array(company); }

  std::map<const void*, std::uint64_t> keys_;
  std::map<std::uint64_t, Bytes> common_;
};

/// Its methods throw MalformedData.
class EvidenceReader {
 public:
  /// Give it all of these first.
  void addCommon(std::string_view text);
  [[nodiscard]] Evidence read(std::string_view text);

 private:
  Shared<SourceEvidence> sourceOf(std::uint64_t key);

  std::map<std::uint64_t, Bytes> common_;
  std::map<std::uint64_t, Shared<SourceEvidence>> sources_;
  std::map<std::uint64_t, Shared<std::vector<SourceId>>> companies_;
};

}  // namespace gangway::inline formats
