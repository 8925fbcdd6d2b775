#include "formats/store/evidence_codec.h"

#include <fmt/format.h>

#include <array>
#include <charconv>
#include <cmath>

namespace gangway::inline formats {
namespace {

constexpr std::array kHashes{&Digest::id,           &Digest::identifierHash, &Digest::pathHash, &Digest::propertiesHash,
                             &Digest::instanceHash, &Digest::seriesHash,     &Digest::triangles};
constexpr std::array kFlags{&Digest::identified, &Digest::named, &Digest::numbered};
constexpr std::array kCounts{&Rivals::sharers,    &Rivals::namesakes,  &Rivals::alike,
                             &Rivals::twins,      &Rivals::neighbours, &Rivals::coincident,
                             &Rivals::lookalikes, &Rivals::series,     &Rivals::placementsSum};

std::string textOf(const Bytes& bytes) {
  std::string text;
  for (const std::byte byte : bytes) fmt::format_to(std::back_inserter(text), "{:02x}", std::to_integer<int>(byte));
  return text;
}

Bytes bytesOf(std::string_view text) {
  require(text.size() % 2 == 0, "it is cut short");
  Bytes bytes;
  for (; !text.empty(); text.remove_prefix(2)) {
    std::uint8_t value = 0;
    require(std::from_chars(text.data(), text.data() + 2, value, 16).ptr == text.data() + 2, "it is not hexadecimal");
    bytes.push_back(std::byte{value});
  }
  return bytes;
}

void encodeContents(const Contents& contents, ByteWriter& out) {
  out.varint(contents.parts);
  out.array(contents.samples);
}

Contents decodeContents(ByteReader& in) { return {in.varint(), in.array<Sample>()}; }

void encodePart(const Evidence::OfPart& part, ByteWriter& out) {
  for (const auto field : kHashes) out.varint(part.digest.*field);
  out.fixed(part.digest.bounds);
  out.fixed(part.digest.signature);
  out.fixed(part.digest.colour);
  for (const auto flag : kFlags) out.varint(part.digest.*flag ? 1 : 0);
  for (const auto count : kCounts) out.varint(part.rivals.*count);
  out.varint(part.rank);
}

Evidence::OfPart decodePart(ByteReader& in) {
  Evidence::OfPart part;
  for (const auto field : kHashes) part.digest.*field = in.varint();
  part.digest.bounds = in.fixed<Box>();
  part.digest.signature = in.fixed<PartSignature>();
  part.digest.colour = in.fixed<Colour>();
  for (const auto flag : kFlags) part.digest.*flag = in.varintUpTo(1) == 1;
  for (const auto count : kCounts) part.rivals.*count = in.varint();
  part.rank = in.varint();
  // Only NaN differs from itself.
  const Digest copy = part.digest;
  require(copy == part.digest, "it holds what is not a number");
  return part;
}

}  // namespace

template <class T>
std::uint64_t EvidenceWriter::share(const Shared<T>& value) {
  if (!value) return 0;
  const auto [known, added] = keys_.try_emplace(value.get());
  if (added) {
    ByteWriter out;
    encode(*value, out);
    known->second = hashOf(out.bytes());
    common_[known->second] = out.bytes();
  }
  return known->second;
}

void EvidenceWriter::encode(const SourceEvidence& source, ByteWriter& out) {
  out.text(source.name);
  encodeContents(source.contents, out);
  out.fixed(share(source.company));
}

std::string EvidenceWriter::write(const Evidence& evidence) {
  ByteWriter out;
  out.fixed(evidence.subject);
  out.fixed(evidence.sourceId);
  out.fixed(evidence.tableHash);
  out.fixed(evidence.toleranceMetres);
  out.fixed(share(evidence.source));
  out.varint(evidence.about.index());
  if (const auto* part = std::get_if<Evidence::OfPart>(&evidence.about)) encodePart(*part, out);
  if (const auto* group = std::get_if<Evidence::OfGroup>(&evidence.about)) {
    out.varint(group->namesakes);
    encodeContents(group->contents, out);
  }
  return textOf(out.bytes());
}

std::vector<std::string> EvidenceWriter::common() const {
  std::vector<std::string> texts;
  texts.reserve(common_.size());
  for (const auto& [key, bytes] : common_) texts.push_back(textOf(bytes));
  return texts;
}

void EvidenceReader::addCommon(std::string_view text) {
  const Bytes bytes = bytesOf(text);
  common_[hashOf(bytes)] = bytes;
}

Shared<SourceEvidence> EvidenceReader::sourceOf(std::uint64_t key) {
  if (!common_.contains(key)) return {};
  if (const auto known = sources_.find(key); known != sources_.end()) return known->second;
  ByteReader in(common_[key]);
  SourceEvidence source{in.text(), decodeContents(in)};
  const auto companyKey = in.fixed<std::uint64_t>();
  if (!common_.contains(companyKey)) return {};
  auto& company = companies_[companyKey];
  if (!company) company = Shared(ByteReader(common_[companyKey]).array<SourceId>());
  source.company = company;
  return sources_[key] = Shared(std::move(source));
}

Evidence EvidenceReader::read(std::string_view text) {
  const Bytes bytes = bytesOf(text);
  ByteReader in(bytes);
  Evidence evidence{in.fixed<std::uint64_t>(), in.fixed<SourceId>(), in.fixed<std::uint64_t>(), in.fixed<double>(),
                    sourceOf(in.fixed<std::uint64_t>())};
  require(std::isnormal(evidence.toleranceMetres) && evidence.toleranceMetres > 0, "its tolerance is no length");
  // In the order of `about`.
  const std::uint64_t kind = in.varintUpTo(3);
  if (kind == 1) evidence.about = Evidence::OfSource{};
  if (kind == 2) evidence.about = Evidence::OfGroup{in.varint(), decodeContents(in)};
  if (kind == 3) evidence.about = decodePart(in);
  require(in.atEnd(), "it is too long");
  return evidence;
}

}  // namespace gangway::inline formats
