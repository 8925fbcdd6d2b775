#include <fmt/core.h>

#include <unordered_map>

#include "libpack/import/mesh/common/conventions.h"
#include "libpack/import/mesh/common/definition_uses.h"
#include "libpack/import/mesh/readers.h"
#include "libpack/import/mesh/three_mf/model.h"
#include "libpack/import/text/references.h"
#include "libpack/import/text/words.h"

namespace gangway::packing {
namespace three_mf {
namespace {

std::string findRootModel(const std::filesystem::path& file, const Package& package) {
  struct Relationships : XmlHandler {
    std::string model = "/3D/3dmodel.model";

    void onStart(const Tag& tag) override {
      if (tag.name() == "Relationship" && tag.text("Type").ends_with("/3dmodel")) model = tag.text("Target");
    }
  } relationships;
  const std::string entry = "/_rels/.rels";
  if (package.has(entry)) parseXml(file, package, entry, relationships);
  return relationships.model;
}

class Reader {
 public:
  explicit Reader(const ReadContext& context)
      : context_(context),
        package_(context.file, context.decoder),
        geometry_(context.scratch),
        textures_(context),
        faces_(geometry_.vertices, [this](Mesh mesh) { take_(std::move(mesh)); }) {}

  void read() {
    const Model& root = modelAt(findRootModel(context_.file, package_));
    if (root.build.empty() && !root.objects.empty()) {
      throw BadContent("it has objects, but its build places none of them",
                       "export it with the model on the build plate");
    }
    context_.log.metresPerUnit = root.metresPerUnit;
    context_.log.facts = root.metadata;
    Expansion total;
    for (const Reference& item : root.build) total.add(countUses(root, item, 1).expansion());
    for (const Reference& item : root.build) place(root, item, {}, toStoreFrame(root.metresPerUnit, UpAxis::kZ));
  }

 private:
  struct Target {
    const Model& model;
    const Object& object;
  };
  struct Parent {
    EntryId entry = EntryId::kTop;
    std::string identifier;
    Colour colour;
  };

  const Model& modelAt(const std::string& entry) {
    const std::string key = lowerCase(withoutPercentEscapes(entry.starts_with('/') ? entry.substr(1) : entry));
    if (const auto found = models_.find(key); found != models_.end()) return found->second;
    return models_[key] = readModel(context_, package_, entry, geometry_);
  }

  Target targetOf(const Model& home, const Reference& reference) {
    const Model& model = reference.entry.empty() ? home : modelAt(reference.entry);
    const auto found = model.objects.find(reference.object);
    if (found == model.objects.end())
      throw BadContent(fmt::format("object {} is placed, but not defined", reference.object));
    return {model, found->second};
  }

  const DefinitionUses& countUses(const Model& home, const Reference& reference, int depth) {
    const Target target = targetOf(home, reference);
    try {
      return uses_[&target.object].visit(depth, [&](auto include) {
        for (const Reference& component : target.object.components)
          include(countUses(target.model, component, depth + 1));
        return Expansion{.triangles = target.object.triangleCount};
      });
    } catch (const BadContent& problem) {
      problem.throwAt(context_.file, fmt::format("object {}", target.object.id));
    }
  }

  void place(const Model& home, const Reference& reference, const Parent& parent, const glm::dmat4& parentPlacement) {
    const auto [model, object] = targetOf(home, reference);
    Entry entry{.parent = parent.entry,
                .name = object.name.empty() ? fmt::format("object {}", object.id) : object.name,
                .properties = reference.properties};
    entry.properties.insert(object.properties.begin(), object.properties.end());
    // A component's UUID comes again with each placement of its parent.
    if (parent.entry == EntryId::kTop) entry.identifier = reference.uuid;
    if (!parent.identifier.empty() && !reference.uuid.empty())
      entry.identifier = parent.identifier + "/" + reference.uuid;

    const Parent self{.entry = context_.sink.addEntry(entry),
                      .identifier = entry.identifier,
                      .colour = opaqueIfInvisible(object.colour.value_or(parent.colour))};
    const glm::dmat4 placement =
        parentPlacement * reference.transform * toStoreFrame(model.metresPerUnit / home.metresPerUnit, UpAxis::kZ);
    placeMesh(object, self.colour, self.entry, placement);
    if (object.beamCount > 0) {
      context_.log.notDrawn["lattice beams"] += object.beamCount;
      context_.log.lostParts.push_back({entry.name, "its lattice beams are not read; export them as a mesh"});
    }
    for (const Reference& component : object.components) place(model, component, self, placement);
  }

  void placeMesh(const Object& object, Colour colour, EntryId part, const glm::dmat4& placement) {
    Sink& sink = context_.sink;
    if (!uses_[&object].isShared()) {
      return writeMesh(object, colour, [&](Mesh mesh) { sink.addMesh(part, std::move(mesh), placement); });
    }
    const bool isNew = !shapes_.contains({&object, colour});
    std::vector<ShapeId>& shapes = shapes_[{&object, colour}];
    if (isNew) writeMesh(object, colour, [&](Mesh mesh) { shapes.push_back(sink.addShape(std::move(mesh))); });
    for (const ShapeId shape : shapes) sink.placeShape(part, shape, placement, std::nullopt);
  }

  void writeMesh(const Object& object, Colour colour, std::function<void(Mesh)> take) {
    take_ = std::move(take);
    Finish finish;
    std::int32_t loadedImage = -1;
    for (std::uint64_t row = 0; row < object.triangleCount; ++row) {
      const Triangle triangle = geometry_.triangles.at(object.firstTriangle + row);
      std::array<Corner, 3> corners;
      std::int32_t image = -1;
      for (std::size_t i = 0; i < corners.size(); ++i) {
        corners[i].position = triangle.vertices[i];
        corners[i].colour = colour;
        if (triangle.swatches[i] == Palette::kNoSwatch) continue;
        const Swatch swatch = geometry_.palette.swatch(triangle.swatches[i]);
        corners[i].colour = opaqueIfInvisible(swatch.colour);
        corners[i].texturePoint = swatch.texturePoint;
        image = swatch.image;
      }
      if (image != loadedImage) finish = image < 0 ? Finish{} : finishOf(geometry_.palette.image(image));
      loadedImage = image;
      faces_.addFace(corners, finish);
    }
    faces_.flush();
  }

  Finish finishOf(const Image& image) {
    return {.texture = textures_.find(image.entry, [&] { return package_.read(image.entry); }), .wraps = image.wraps};
  }

  const ReadContext& context_;
  Package package_;
  Geometry geometry_;
  TextureCache textures_;
  /// Where `faces_` sends the current object.
  std::function<void(Mesh)> take_;
  FaceWriter faces_;
  std::map<std::string, Model> models_;
  std::unordered_map<const Object*, DefinitionUses> uses_;
  std::map<std::pair<const Object*, Colour>, std::vector<ShapeId>> shapes_;
};

}  // namespace
}  // namespace three_mf

void readThreeMf(const ReadContext& context) {
  context.log.format = "3MF";
  try {
    three_mf::Reader(context).read();
  } catch (const BadContent& problem) {
    problem.throwAt(context.file, "");
  }
}

}  // namespace gangway::packing
