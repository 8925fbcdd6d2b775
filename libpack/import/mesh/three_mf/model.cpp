#include "libpack/import/mesh/three_mf/model.h"

#include <fmt/core.h>

#include "libbase/units.h"
#include "libpack/import/mesh/common/text_numbers.h"

namespace gangway::packing::three_mf {
namespace {

constexpr std::uint32_t kNoGroup = UINT32_MAX;
constexpr std::size_t kMaxMetadataBytes = 1 << 16;

bool isCore(std::string_view space) {
  return space.empty() || space.find("/3dmanufacturing/core/") != std::string::npos;
}
bool isExtension(std::string_view space, std::string_view name) {
  return space.find(fmt::format("/3dmanufacturing/{}/", name)) != std::string::npos;
}

double metresPer(const std::string& unit) {
  static const std::map<std::string, Unit> kUnits = {{"micron", kMicrometre},
                                                     {"millimeter", kMillimetre},
                                                     {"centimeter", kCentimetre},
                                                     {"inch", kInch},
                                                     {"foot", kFoot},
                                                     {"meter", kMetre}};
  const auto found = kUnits.find(unit.empty() ? "millimeter" : lowerCase(unit));
  if (found == kUnits.end()) throw BadContent(quotedText(unit) + " is not a unit of 3MF");
  return found->second.metres;
}

class ModelReader : public XmlHandler {
 public:
  ModelReader(ReadLog& log, Geometry& geometry) : log_(log), geometry_(geometry) { geometry.palette.startModel(); }

  void onNamespace(std::string_view prefix, std::string_view uri) override { spaces_[std::string(prefix)] = uri; }

  void onStart(const Tag& tag) override {
    metadata_ = nullptr;
    if (!hasRoot_) {
      startModel(tag);
    } else if (isCore(tag.space())) {
      startCore(tag);
    } else if (isExtension(tag.space(), "material")) {
      geometry_.palette.read(tag);
    } else if (tag.name() == "beam") {
      ++object().beamCount;
    }
  }

  void onText(std::string_view text) override {
    if (metadata_ != nullptr && metadata_->size() < kMaxMetadataBytes) *metadata_ += text;
  }

  void onEnd(const Tag& tag) override {
    metadata_ = nullptr;
    if (tag.name() != "object" && tag.name() != "item") return;
    object_ = nullptr;
    properties_ = &model_.metadata;
  }

  Model finish() {
    warnOfDecimalCommas(log_, numbers_);
    return std::move(model_);
  }

 private:
  void startModel(const Tag& tag) {
    if (tag.name() != "model") throw BadContent(fmt::format("it begins with {}, not <model>", quotedText(tag.name())));
    hasRoot_ = true;
    model_.metresPerUnit = metresPer(tag.text("unit"));
    std::string_view prefixes = tag.find("requiredextensions").value_or("");
    for (std::string_view prefix = takeWord(prefixes); !prefix.empty(); prefix = takeWord(prefixes)) {
      const std::string& space = spaces_.try_emplace(std::string(prefix), prefix).first->second;
      if (isExtension(space, "slice")) {
        warnOnce(log_, "its meshes are read, and not its slices, which may be finer");
      } else if (!isCore(space) && !isExtension(space, "material") && !isExtension(space, "production")) {
        throw BadContent(fmt::format("it requires the extension {}, which gangway does not read", quotedText(space)),
                         "export it as plain meshes");
      }
    }
  }

  void startCore(const Tag& tag) {
    const std::string_view name = tag.name();
    if (name == "triangle") {
      addTriangle(tag);
    } else if (name == "vertex") {
      geometry_.vertices.positions.append(glm::dvec3(number(tag, "x"), number(tag, "y"), number(tag, "z")));
    } else if (name == "object") {
      startObject(tag);
    } else if (name == "component") {
      object().components.push_back(referenceFrom(tag));
    } else if (name == "item") {
      properties_ = &model_.build.emplace_back(referenceFrom(tag)).properties;
    } else if (name == "metadata") {
      metadata_ = &((*properties_)[tag.text("name")] = "");
    } else {
      geometry_.palette.read(tag);
    }
  }

  Object& object() {
    if (object_ == nullptr) throw BadContent("geometry lies outside any object");
    return *object_;
  }

  double number(const Tag& tag, std::string_view attribute) {
    std::string_view text = tag.required(attribute);
    return takeNumber(numbers_, text);
  }

  void startObject(const Tag& tag) {
    const std::uint32_t id = tag.whole("id");
    const auto [place, isNew] = model_.objects.try_emplace(id);
    if (!isNew) throw BadContent(fmt::format("there are two objects with the id {}", id));
    object_ = &(place->second = {.id = id, .name = tag.text("name"), .firstTriangle = geometry_.triangles.size()});
    properties_ = &object_->properties;
    if (tag.find("partnumber")) object_->properties["partnumber"] = tag.text("partnumber");
    firstVertex_ = geometry_.vertices.positions.size();
    objectGroup_ = tag.wholeOr("pid", kNoGroup);
    objectMember_ = tag.wholeOr("pindex", 0);
    const std::uint64_t swatch = geometry_.palette.find(objectGroup_, objectMember_);
    if (swatch != Palette::kNoSwatch) object_->colour = geometry_.palette.swatch(swatch).colour;
  }

  Reference referenceFrom(const Tag& tag) {
    Reference reference{.entry = tag.text("path"), .object = tag.whole("objectid"), .uuid = tag.text("UUID")};
    if (tag.find("partnumber")) reference.properties["partnumber"] = tag.text("partnumber");
    std::string_view numbers = trimmed(tag.find("transform").value_or(""));
    if (numbers.empty()) return reference;
    for (int column = 0; column < 4; ++column) {
      reference.transform[column] = glm::dvec4(takeVector(numbers_, numbers), column == 3 ? 1 : 0);
    }
    if (!numbers.empty()) throw BadContent("a transform has more than 12 numbers");
    return reference;
  }

  void addTriangle(const Tag& tag) {
    constexpr std::array<std::string_view, 3> kVertices = {"v1", "v2", "v3"};
    constexpr std::array<std::string_view, 3> kMembers = {"p1", "p2", "p3"};
    const std::uint64_t vertexCount = geometry_.vertices.positions.size() - firstVertex_;
    const bool hasOwn = tag.find("p1").has_value();
    const std::uint32_t group = hasOwn ? tag.wholeOr("pid", objectGroup_) : objectGroup_;
    const std::uint32_t firstMember = tag.wholeOr("p1", objectMember_);
    Triangle triangle;
    for (std::size_t i = 0; i < 3; ++i) {
      const std::uint32_t vertex = tag.whole(kVertices[i]);
      if (vertex >= vertexCount) {
        throw BadContent(fmt::format("a triangle uses vertex {}, and its object has {}", vertex, vertexCount));
      }
      triangle.vertices[i] = firstVertex_ + vertex;
      triangle.swatches[i] =
          geometry_.palette.find(group, hasOwn ? tag.wholeOr(kMembers[i], firstMember) : firstMember);
    }
    if (group != kNoGroup && triangle.swatches[0] == Palette::kNoSwatch) {
      warnOnce(log_, "some triangles have properties that it does not define, so they are grey");
    }
    ++object().triangleCount;
    geometry_.triangles.append(triangle);
  }

  ReadLog& log_;
  Geometry& geometry_;
  Model model_;
  NumberParser numbers_;
  /// URIs by prefix.
  std::map<std::string, std::string> spaces_;
  bool hasRoot_ = false;
  /// Where metadata goes, and the value that is being read.
  Properties* properties_ = &model_.metadata;
  std::string* metadata_ = nullptr;

  Object* object_ = nullptr;
  std::uint64_t firstVertex_ = 0;
  std::uint32_t objectGroup_ = kNoGroup;
  std::uint32_t objectMember_ = 0;
};

}  // namespace

Model readModel(const ReadContext& context, const Package& package, const std::string& entry, Geometry& geometry) {
  ModelReader reader(context.log, geometry);
  parseXml(context.file, package, entry, reader);
  return reader.finish();
}

}  // namespace gangway::packing::three_mf
