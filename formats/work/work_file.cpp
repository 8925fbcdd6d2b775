#include "formats/work/work_file.h"

namespace gangway::inline formats {
namespace {

constexpr std::size_t kFlushBytes = std::size_t{1} << 18;

File openWorkFile(const std::filesystem::path& path) {
  std::error_code unknown;
  if (!std::filesystem::exists(path, unknown) && !unknown) throw DamagedWork(path);
  return File::openToRead(path);
}

}  // namespace

std::uint64_t WorkFileWriter::append(std::span<const std::byte> bytes) {
  const std::uint64_t offsetBytes = flushedBytes_ + unflushed_.size();
  unflushed_.insert(unflushed_.end(), bytes.begin(), bytes.end());
  if (unflushed_.size() >= kFlushBytes) flush();
  return offsetBytes;
}

void WorkFileWriter::flush() {
  file_.write(flushedBytes_, unflushed_);
  flushedBytes_ += unflushed_.size();
  unflushed_.clear();
}

std::uint64_t WorkFileWriter::finish(const Bytes& index) {
  const ChunkExtent extent{hashOf(index), append(index), index.size()};
  append(std::as_bytes(std::span(&extent, 1)));
  flush();
  return extent.key;
}

WorkFile::WorkFile(const std::filesystem::path& path) : file_(openWorkFile(path)), sizeBytes_(file_.sizeBytes()) {}

Bytes WorkFile::read(const ChunkExtent& piece) const {
  if (piece.offsetBytes > sizeBytes_ || piece.sizeBytes > sizeBytes_ - piece.offsetBytes)
    throw DamagedWork(file_.path());
  Bytes bytes = file_.read(piece.offsetBytes, piece.sizeBytes);
  if (hashOf(bytes) != piece.key) throw DamagedWork(file_.path());
  return bytes;
}

Bytes WorkFile::index() const {
  if (sizeBytes_ < sizeof(ChunkExtent)) throw DamagedWork(file_.path());
  return read(ByteReader(file_.read(sizeBytes_ - sizeof(ChunkExtent), sizeof(ChunkExtent))).fixed<ChunkExtent>());
}

void writeWorkNote(const std::filesystem::path& path, const std::filesystem::path& draft, const Bytes& note) {
  WorkFileWriter(draft).finish(note);
  std::filesystem::rename(draft, path);
}

std::optional<Bytes> readWorkNote(const std::filesystem::path& path) {
  try {
    return WorkFile(path).index();
  } catch (const DamagedWork&) {
    return std::nullopt;
  }
}

}  // namespace gangway::inline formats
