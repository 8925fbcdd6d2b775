#include "libpack/cells/cell_work.h"

#include <fmt/core.h>

#include "formats/work/work_file.h"
#include "libbase/spill/hashes.h"
#include "libpack/job/work/program.h"

namespace gangway::packing {

CellWork::CellWork(WorkFolder& folder, std::uint64_t geometryHash, const CellOptions& options)
    : folder_(folder), seed_(hashOnto(hashOnto(hashOfProgram(), geometryHash), options)) {}

std::string CellWork::nameOf(const Box& viewpoints) const {
  return fmt::format("cell-{:016x}", hashOnto(seed_, viewpoints));
}

std::optional<CellWork::Outcome> CellWork::find(const Box& viewpoints) const {
  const std::optional<Bytes> note = readWorkNote(folder_.keep(nameOf(viewpoints)));
  if (!note) return std::nullopt;
  ByteReader in(*note);
  if (in.varint() == 0) return Outcome();
  MadeCell cell{.record = in.fixed<CellRecord>(), .reachMetres = in.fixed<float>()};
  while (!in.atEnd()) cell.chunks.push_back({in.fixed<ChunkKey>(), in.array<std::byte>()});
  return cell;
}

void CellWork::put(const Box& viewpoints, const Outcome& outcome) const {
  ByteWriter out;
  out.varint(outcome ? 1 : 0);
  if (outcome) {
    out.fixed(outcome->record);
    out.fixed(outcome->reachMetres);
    for (const Chunk& chunk : outcome->chunks) {
      out.fixed(chunk.key);
      out.array(chunk.bytes);
    }
  }
  const std::string name = nameOf(viewpoints);
  writeWorkNote(folder_.keep(name), folder_.scratch() / name, out.bytes());
}

}  // namespace gangway::packing
