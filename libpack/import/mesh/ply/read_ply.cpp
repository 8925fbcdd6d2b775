#include <fmt/core.h>

#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/common/heap.h"
#include "libpack/import/mesh/ply/record.h"
#include "libpack/import/mesh/ply/values.h"
#include "libpack/import/mesh/ply/vertices_in_place.h"
#include "libpack/import/mesh/readers.h"
#include "libpack/import/text/references.h"

namespace gangway::packing {
namespace ply {
namespace {

bool holdsVertices(const Element& element) { return element.name == "vertex" || element.name == "vertices"; }
bool holdsMaterials(const Element& element) { return element.name == "material"; }
bool holdsStrips(const Element& element) { return element.name == "tristrips"; }
bool holdsFaces(const Element& element) {
  return element.name == "face" || element.name == "faces" || element.name == "polygon" || holdsStrips(element);
}

/// Whether all that faces refer to comes before them, as it nearly always does.
bool isInOrder(const Header& header) {
  return std::none_of(std::ranges::find_if(header.elements, holdsFaces), header.elements.end(),
                      [](const Element& element) { return holdsVertices(element) || holdsMaterials(element); });
}

/// Holds what faces refer to, and turns records into triangles.
class Builder {
 public:
  Builder(const ReadContext& context, const Header& header)
      : context_(context),
        header_(header),
        tables_(context.scratch),
        colours_(context.scratch / "colours", kAttributeBudgetBytes),
        texturePoints_(context.scratch / "texture-points", kAttributeBudgetBytes),
        materials_(context.scratch / "materials", kAttributeBudgetBytes),
        textures_(context),
        faces_(
            tables_,
            [&context, part = context.sink.addEntry({.name = defaultPartName(context.file, context.decoder)}),
             placement = chosenFrame(context)](Mesh mesh) { context.sink.addMesh(part, std::move(mesh), placement); }) {
  }

  /// Returns the size of the first element, if its positions and normals can be read where they lie, and otherwise 0.
  std::uint64_t tryVerticesInPlace() {
    const std::uint64_t sizeBytes =
        holdsVertices(header_.elements.front()) ? useVerticesInPlace(context_.file, header_, tables_) : 0;
    verticesAreInPlace_ = sizeBytes > 0;
    return sizeBytes;
  }

  void addVertex(Record& record) {
    if (!verticesAreInPlace_) {
      tables_.positions.append(record.vectorFrom(kX));
      if (record.has(kNormalZ)) tables_.normals.append(record.vectorFrom(kNormalX));
    }
    if (record.hasColour()) colours_.append(record.colour());
    if (record.has(kV) && !header_.textures.empty()) texturePoints_.append(glm::vec2(record[kU], record[kV]));
  }

  void addMaterial(Record& record) { materials_.append(record.hasColour() ? record.colour() : Colour()); }

  void addIndex(std::int64_t index) {
    if (rows_.size() >= 4) checkCornerCount(rows_.size() + 1);
    rows_.push_back(rowOf(index));
  }

  /// Ends the face whose indices were just added.
  void addFace(Record& record) {
    std::optional<Colour> own;
    if (record.hasColour()) own = record.colour();
    if (own || record.has(kMaterial)) finish_.colour = own ? *own : materialColour(record[kMaterial]);
    // MeshLab writes white for the faces of a mesh that is coloured by vertex.
    const bool usesVertexColours = colours_.size() > 0 && (!own || own == Colour{255, 255, 255});
    if (rows_.size() < 3) {
      ++context_.log.notDrawn["faces with fewer than 3 corners"];
    } else if (rows_.size() == 3 && !usesVertexColours && header_.textures.empty()) {
      faces_.addTriangle({keyOf(rows_[0]), keyOf(rows_[1]), keyOf(rows_[2])}, finish_.colour);
    } else {
      corners_.clear();
      for (const std::uint64_t row : rows_) corners_.push_back(cornerAt(row, usesVertexColours));
      if (!header_.textures.empty()) textureFace(record);
      faces_.addFace(corners_, finish_);
    }
    rows_.clear();
  }

  /// -1 starts a new strip.
  void addStripIndex(std::int64_t index) {
    if (index == -1 || index == UINT32_MAX) return endStrip();
    rows_.push_back(rowOf(index));
    if (rows_.size() < 3) return;
    const std::size_t odd = stripIsOdd_ ? 1 : 0;
    if (!header_.textures.empty()) chooseTexture(0);
    faces_.addFace(std::array{cornerAt(rows_[odd], true), cornerAt(rows_[1 - odd], true), cornerAt(rows_[2], true)},
                   finish_);
    rows_.erase(rows_.begin());
    stripIsOdd_ = !stripIsOdd_;
  }

  void endStrip() {
    rows_.clear();
    stripIsOdd_ = false;
  }

  void flush() { faces_.flush(); }

 private:
  [[noreturn]] void refuseIndex(std::int64_t index) const {
    throw BadContent(
        fmt::format("it uses vertex {}, and there are {}, counted from 0", index, tables_.positions.size()));
  }

  [[nodiscard]] std::uint64_t rowOf(std::int64_t index) const {
    if (static_cast<std::uint64_t>(index) >= tables_.positions.size()) refuseIndex(index);
    return index;
  }

  [[nodiscard]] VertexKey keyOf(std::uint64_t row) const {
    return {row, row < tables_.normals.size() ? row : Corner::kNoNormal};
  }

  Corner cornerAt(std::uint64_t row, bool coloured) {
    Corner corner{.position = row, .normal = keyOf(row).normal};
    if (coloured && row < colours_.size()) corner.colour = colours_.at(row);
    if (row < texturePoints_.size()) corner.texturePoint = texturePoints_.at(row);
    return corner;
  }

  Colour materialColour(double index) {
    const bool known = index >= 0 && index < static_cast<double>(materials_.size());
    return known ? materials_.at(static_cast<std::uint64_t>(index)) : Colour();
  }

  void textureFace(const Record& record) {
    chooseTexture(record[kTextureNumber]);
    const std::vector<double>& points = record.texturePoints();
    if (points.size() != corners_.size() * 2) return;
    for (std::size_t i = 0; i < corners_.size(); ++i)
      corners_[i].texturePoint = glm::vec2(points[i * 2], points[i * 2 + 1]);
  }

  void chooseTexture(double number) {
    if (number == textureNumber_) return;
    textureNumber_ = number;
    const bool known = number >= 0 && number < static_cast<double>(header_.textures.size());
    finish_.texture =
        known ? textures_.findFile(context_.file, header_.textures[static_cast<std::size_t>(number)]) : nullptr;
  }

  const ReadContext& context_;
  const Header& header_;
  VertexTables tables_;
  SpillTable<Colour> colours_;
  SpillTable<glm::vec2> texturePoints_;
  SpillTable<Colour> materials_;
  TextureCache textures_;
  FaceWriter faces_;
  /// The vertices of the face that is being read.
  std::vector<std::uint64_t> rows_;
  std::vector<Corner> corners_;
  Finish finish_;
  double textureNumber_ = -1;
  bool stripIsOdd_ = false;
  bool verticesAreInPlace_ = false;
};

/// Which elements a pass through the file takes. It skips the others.
struct Pass {
  bool takesVertices = true;
  bool takesFaces = true;
};

/// Flattened, because it does very little for each of very many numbers.
template <class Values>
[[gnu::flatten]] void readElement(const std::filesystem::path& file, Values& values, const Element& element, Pass pass,
                                  Builder& builder) {
  if (element.properties.empty()) return;
  Record record(element);
  const bool isVertex = pass.takesVertices && holdsVertices(element);
  const bool isMaterial = pass.takesVertices && holdsMaterials(element);
  const bool isFace = pass.takesFaces && holdsFaces(element);
  const bool isStrip = isFace && holdsStrips(element);
  std::uint64_t item = 0;
  try {
    for (; item < element.count; ++item) {
      record.read(values, [&](std::int64_t index) {
        if (isStrip) return builder.addStripIndex(index);
        if (isFace) builder.addIndex(index);
      });
      if (isVertex) builder.addVertex(record);
      if (isMaterial) builder.addMaterial(record);
      if (isStrip) builder.endStrip();
      if (isFace && !isStrip) builder.addFace(record);
    }
  } catch (const BadContent& problem) {
    problem.throwAt(file, fmt::format("{}{} {} of {}", values.place(), element.name, item + 1, element.count));
  }
}

template <class Values>
void readBody(const ReadContext& context, const Header& header) {
  Builder builder(context, header);
  Header unread = header;
  const std::uint64_t inPlaceBytes = builder.tryVerticesInPlace();
  if (inPlaceBytes > 0 && !Record(header.elements.front()).hasColour() && header.textures.empty()) {
    unread.elements.erase(unread.elements.begin());
    unread.sizeBytes += inPlaceBytes;
  }
  const auto readPass = [&](Pass pass) {
    Values values(context.file, unread);
    for (const Element& element : unread.elements) readElement(context.file, values, element, pass, builder);
    values.checkEnd(context.log);
  };
  const bool inOrder = isInOrder(header);
  if (!inOrder) readPass({.takesFaces = false});
  readPass({.takesVertices = inOrder});
  builder.flush();
}

void checkProperties(const Header& header, ReadLog& log) {
  if (std::ranges::count_if(header.elements, holdsVertices) != 1)
    throw BadContent("its header must have one \"vertex\" element");
  for (const Element& element : header.elements) {
    if (element.count == 0) continue;
    const Record record(element);
    if (holdsVertices(element) && !(record.has(kX) && record.has(kY))) throw BadContent("its vertices have no x and y");
    if (holdsVertices(element) && !record.has(kZ)) warnOnce(log, "its vertices have no z, so it is flat");
    if (holdsFaces(element) && !record.has(kIndexList)) throw BadContent("its faces have no list \"vertex_indices\"");
  }
}

void countNotDrawn(const Header& header, ReadLog& log) {
  const bool hasFaces = std::ranges::any_of(
      header.elements, [](const Element& element) { return holdsFaces(element) && element.count > 0; });
  for (const Element& element : header.elements) {
    if (element.count == 0) continue;
    if (element.name == "edge") log.notDrawn["lines"] += element.count;
    if (holdsVertices(element) && !hasFaces) log.notDrawn["points"] += element.count;
  }
}

}  // namespace
}  // namespace ply

void readPly(const ReadContext& context) {
  keepBatchMemory();
  const ply::Header header = ply::readHeader(context.file, context.decoder);
  try {
    ply::checkProperties(header, context.log);
    if (header.encoding == ply::Encoding::kAscii) {
      context.log.format = "PLY (ASCII)";
      ply::readBody<ply::AsciiValues>(context, header);
    } else {
      context.log.format = "PLY (binary)";
      ply::readBody<ply::BinaryValues>(context, header);
    }
    ply::countNotDrawn(header, context.log);
  } catch (const BadContent& problem) {
    problem.throwAt(context.file, "");
  }
}

}  // namespace gangway::packing
