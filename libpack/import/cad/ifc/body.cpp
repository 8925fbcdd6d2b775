#include "libpack/import/cad/ifc/body.h"

#include <fmt/core.h>

#include <algorithm>

#include "libpack/import/cad/ifc/colours.h"
#include "libpack/import/cad/ifc/placement.h"
#include "libpack/import/cad/part21/ascii.h"

namespace gangway::packing {
namespace {

/// Mapped items that nest can multiply without end. A large curtain wall has some tens of thousands.
constexpr std::size_t kMostItemsOfProduct = 1'000'000;

bool isAmong(std::string_view word, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, word) != words.end();
}

/// A quick test, to spare parsing the millions of points and properties.
bool mayBeProduct(const ExchangeFile::Record& record) {
  const std::string& type = *record.type;
  return record.text.find('\'') != std::string_view::npos && !type.starts_with("IFCREL") &&
         !type.starts_with("IFCPROPERTY") && !type.starts_with("IFCQUANTITY");
}

bool hasRepresentation(const Instance& instance, const ExchangeFile& file) {
  if (!instance[0].isString() || !instance[6].isReference()) return false;
  if (const ExchangeFile::Record* shape = file.find(instance[6].id())) {
    return isAmong(*shape->type, {"IFCPRODUCTDEFINITIONSHAPE", "IFCPRODUCTREPRESENTATION"});
  }
  // Its shape is missing from the file, which must come out as a loss.
  constexpr std::size_t kGuidLetters = 22;
  return instance[0].string().size() == kGuidLetters;
}

bool hasNoSurface(std::string_view type) {
  const auto holds = [&](std::string_view word) { return type.find(word) != std::string_view::npos; };
  return type.ends_with("CURVE") || type.ends_with("SPIRAL") || type.ends_with("EDGE") ||
         type.ends_with("CURVEWITHKNOTS") || type.starts_with("IFCOFFSETCURVE") || type.starts_with("IFCPOINT") ||
         type.starts_with("IFCVERTEX") || type.starts_with("IFCTEXT") || type.starts_with("IFCLIGHTSOURCE") ||
         holds("ANNOTATION") ||
         isAmong(type, {"IFCPOLYLINE", "IFCLINE", "IFCCIRCLE", "IFCELLIPSE", "IFCCLOTHOID", "IFCCURVESEGMENT",
                        "IFCCARTESIANPOINT", "IFCCARTESIANPOINTLIST2D", "IFCCARTESIANPOINTLIST3D",
                        "IFCGEOMETRICCURVESET", "IFCBOUNDINGBOX", "IFCSTYLEDITEM", "IFCPLANAREXTENT", "IFCPLANARBOX"});
}

/// Lower is better. Nothing for a representation that is not the product's own form.
std::optional<int> rankOf(const Instance& representation, BodyUse use) {
  if (representation.type() != "IFCSHAPEREPRESENTATION") return std::nullopt;
  const std::string name = asciiUpper(representation[1].string());
  // An opening with only a reference shape has already been cut from its element.
  if (name == "REFERENCE" && use == BodyUse::kCut) return std::nullopt;
  if (isAmong(name, {"AXIS", "FOOTPRINT", "BOX", "ANNOTATION", "PROFILE", "PLAN", "CLEARANCE", "LIGHTING", "COG",
                     "BOUNDARY"})) {
    return std::nullopt;
  }
  const bool isOtherView =
      representation[0].isReference() && !isAmong(representation[0].instance()[8].enumeration(), {"", "MODEL_VIEW"});
  return (name == "BODY" ? 0 : (isAmong(name, {"BODY-FALLBACK", "FACETATION"}) ? 2 : 4)) + (isOtherView ? 1 : 0);
}

/// `outer` describes the mapped item or set that holds `items`.
void collectItems(const Value& items, const BodyItem& outer, const IfcModel& model, int depth, std::size_t& visited,
                  std::vector<BodyItem>& body) {
  for (const Value& member : items.list()) {
    BodyItem inner{member.instance(), outer.placement, outer.colour, outer.isShared};
    const Instance& item = inner.item;
    if (hasNoSurface(item.type())) continue;
    if (depth == kDeepestIfcNesting) item.fail("contains itself");
    if (visited++ == kMostItemsOfProduct)
      item.fail(fmt::format("is past the limit of {} items in one element", kMostItemsOfProduct));
    if (const std::optional<Colour> own = colourOfItem(item, model.relations)) inner.colour = own;
    if (item.type() == "IFCMAPPEDITEM") {
      const Instance source = item[0].instance();
      inner.placement *= transformationOf(item[1], model.units) * axesOf(source[0], model.units);
      inner.isShared = true;
      collectItems(source[1].instance()[3], inner, model, depth + 1, visited, body);
    } else if (item.type() == "IFCGEOMETRICSET") {
      collectItems(item[0], inner, model, depth + 1, visited, body);
    } else {
      body.push_back(std::move(inner));
    }
  }
}

}  // namespace

bool isSpace(const Instance& product) {
  return isAmong(product.type(), {"IFCSPACE", "IFCSPATIALZONE", "IFCEXTERNALSPATIALELEMENT"});
}

bool isOpening(const Instance& product) {
  return isAmong(product.type(),
                 {"IFCOPENINGELEMENT", "IFCOPENINGSTANDARDCASE", "IFCVOIDINGFEATURE", "IFCEARTHWORKSCUT"});
}

std::vector<Instance> representedProducts(const ExchangeFile& file, ReadLog& log) {
  std::vector<Instance> products;
  for (const ExchangeFile::Record& record : file.records()) {
    if (!mayBeProduct(record)) continue;
    try {
      Instance instance = file.instance(record);
      if (hasRepresentation(instance, file)) products.push_back(std::move(instance));
    } catch (const BadInstance& error) {
      log.lostParts.push_back({fmt::format("#{}", record.id), fmt::format("{}; export the file again", error.what())});
    }
  }
  return products;
}

std::vector<BodyItem> bodyOf(const Instance& product, BodyUse use, const IfcModel& model) {
  std::vector<std::pair<int, Instance>> ranked;
  if (!product[6].isSet()) return {};
  for (const Value& member : product[6].instance()[2].list()) {
    Instance representation = member.instance();
    if (const std::optional<int> rank = rankOf(representation, use))
      ranked.emplace_back(*rank, std::move(representation));
  }
  std::ranges::stable_sort(ranked, {}, &std::pair<int, Instance>::first);
  std::vector<BodyItem> body;
  std::size_t visited = 0;
  for (std::size_t i = 0; i < ranked.size() && (body.empty() || ranked[i].first == ranked[i - 1].first); ++i) {
    collectItems(ranked[i].second[3], {product}, model, 0, visited, body);
  }
  return body;
}

}  // namespace gangway::packing
