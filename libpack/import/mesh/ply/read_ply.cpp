#include <fmt/core.h>

#include "libpack/import/mesh/common/face_writer.h"
#include "libpack/import/mesh/common/references.h"
#include "libpack/import/mesh/ply/record.h"
#include "libpack/import/mesh/ply/values.h"
#include "libpack/import/mesh/readers.h"

namespace gangway {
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
        textures_(context.log),
        faces_(tables_, [&context, part = context.sink.addEntry({.name = defaultPartName(context.file)}),
                         placement = chosenFrame(context)](Mesh mesh) {
          context.sink.addMesh(part, std::move(mesh), placement);
        }) {}

  void addVertex(Record& record) {
    tables_.positions.append(record.vectorFrom(kX));
    if (record.has(kNormalZ)) tables_.normals.append(record.vectorFrom(kNormalX));
    if (record.hasColour()) colours_.append(record.colour());
    if (record.has(kV) && !header_.textures.empty()) texturePoints_.append(glm::vec2(record[kU], record[kV]));
  }

  void addMaterial(Record& record) { materials_.append(record.hasColour() ? record.colour() : Colour()); }

  void addCorner(double index) {
    if (corners_.size() >= 4) checkCornerCount(corners_.size() + 1);
    if (!(index >= 0 && index < static_cast<double>(tables_.positions.size()))) refuseIndex(index);
    const auto row = static_cast<std::int64_t>(index);
    if (static_cast<double>(row) != index) refuseIndex(index);
    Corner& corner = corners_.emplace_back();
    corner.position = row;
    if (corner.position < tables_.normals.size()) corner.normal = row;
    if (corner.position < colours_.size()) corner.colour = colours_.at(row);
    if (corner.position < texturePoints_.size()) corner.texturePoint = texturePoints_.at(row);
  }

  /// Ends the face whose corners were just added.
  void addFace(Record& record) {
    if (record.hasColour()) {
      paintFace(record.colour());
    } else if (record.has(kMaterial)) {
      const bool known = record[kMaterial] >= 0 && record[kMaterial] < static_cast<double>(materials_.size());
      finish_.colour = known ? materials_.at(static_cast<std::uint64_t>(record[kMaterial])) : Colour();
    }
    if (!header_.textures.empty()) textureFace(record);
    if (corners_.size() >= 3) {
      faces_.addFace(corners_, finish_);
    } else {
      ++context_.log.notDrawn["faces with fewer than 3 corners"];
    }
    corners_.clear();
  }

  /// -1 starts a new strip.
  void addStripCorner(double index) {
    if (index == -1 || index == UINT32_MAX) return endStrip();
    addCorner(index);
    if (corners_.size() < 3) return;
    const std::array triangle{corners_[stripIsOdd_ ? 1 : 0], corners_[stripIsOdd_ ? 0 : 1], corners_[2]};
    if (!header_.textures.empty()) chooseTexture(0);
    faces_.addFace(triangle, finish_);
    corners_.erase(corners_.begin());
    stripIsOdd_ = !stripIsOdd_;
  }

  void endStrip() {
    corners_.clear();
    stripIsOdd_ = false;
  }

  void flush() { faces_.flush(); }

 private:
  [[noreturn]] void refuseIndex(double index) const {
    throw BadContent(
        fmt::format("it uses vertex {}, and there are {}, counted from 0", index, tables_.positions.size()));
  }

  void paintFace(Colour colour) {
    // MeshLab writes white for the faces of a mesh that is coloured by vertex.
    const bool defers = colour == Colour{255, 255, 255} && colours_.size() > 0;
    finish_.colour = colour;
    if (defers) return;
    for (Corner& corner : corners_) corner.colour.reset();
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
  std::vector<Corner> corners_;
  Finish finish_;
  double textureNumber_ = -1;
  bool stripIsOdd_ = false;
};

/// Which elements a pass through the file takes. It skips the others.
struct Pass {
  bool takesVertices = true;
  bool takesFaces = true;
};

template <class Values>
void readElement(const std::filesystem::path& file, Values& values, const Element& element, Pass pass,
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
      record.read(values, [&](double index) {
        if (isStrip) return builder.addStripCorner(index);
        if (isFace) builder.addCorner(index);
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
  const auto readPass = [&](Pass pass) {
    Values values(context.file, header);
    for (const Element& element : header.elements) readElement(context.file, values, element, pass, builder);
    values.checkEnd(context.log);
  };
  const bool inOrder = isInOrder(header);
  if (!inOrder) readPass({.takesFaces = false});
  readPass({.takesVertices = inOrder});
  builder.flush();
}

void checkProperties(const Header& header) {
  if (std::ranges::count_if(header.elements, holdsVertices) != 1)
    throw BadContent("its header must have one \"vertex\" element");
  for (const Element& element : header.elements) {
    if (element.count == 0) continue;
    const Record record(element);
    if (holdsVertices(element) && !(record.has(kX) && record.has(kY))) throw BadContent("its vertices have no x and y");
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
  const ply::Header header = ply::readHeader(context.file);
  try {
    ply::checkProperties(header);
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

}  // namespace gangway
