#include "formats/documents/bcf/bcf_schema.h"

#include <fast_float/fast_float.h>
#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <sstream>

#include "formats/documents/bcf/bcf_edit.h"
#include "libbase/archive/member_names.h"

namespace gangway::inline formats {
namespace {

/// The fields of a type, in order. Each is `[@]NAME[:TYPE][?*+][=STAND-IN]`, where `@` marks an attribute. Its type is
/// the one that has its name, or else text, unless it names another.
struct Grammar {
  const char* type;
  const char* in21;
  /// Null if it is the same.
  const char* in30 = nullptr;
};

constexpr std::array kGrammars{
    Grammar{"Markup", "Header? Topic Comment* Viewpoints:ViewPoint*", "Header? Topic"},
    Grammar{"Header", "File+", "Files?"},
    Grammar{"Files", "File*"},
    Grammar{"File",
            "@IfcProject:ifc? @IfcSpatialStructureElement:ifc? @isExternal:truth? @IsExternal:truth? Filename? "
            "Date:date? Reference?"},
    Grammar{"Topic",
            "@Guid:guid @TopicType? @TopicStatus? ReferenceLink* Title=Untitled Priority? Index:integer? Labels:text* "
            "CreationDate:date "
            "CreationAuthor=Unknown ModifiedDate:date? ModifiedAuthor? DueDate:date? AssignedTo? Stage? Description? "
            "BimSnippet? DocumentReference* RelatedTopic:Link*",
            "@Guid:guid @ServerAssignedId? @TopicType=Unknown @TopicStatus=Unknown ReferenceLinks? Title=Untitled "
            "Priority? Index:integer? Labels? CreationDate:date CreationAuthor=Unknown ModifiedDate:date? "
            "ModifiedAuthor? DueDate:date? AssignedTo? Stage? Description? BimSnippet? DocumentReferences? "
            "RelatedTopics? Comments? Viewpoints?"},
    Grammar{"ReferenceLinks", "ReferenceLink*"},
    Grammar{"Labels", "Label*"},
    Grammar{"BimSnippet",
            "@SnippetType=Unknown @isExternal:truth? @IsExternal:truth? Reference ReferenceSchema=Unknown"},
    Grammar{"DocumentReferences", "DocumentReference*"},
    Grammar{"DocumentReference", "@Guid:guid? @isExternal:truth? ReferencedDocument? Description?",
            "@Guid:guid DocumentGuid:guid? Url? Description?"},
    Grammar{"RelatedTopics", "RelatedTopic:Link*"},
    Grammar{"Link", "@Guid:link"},
    Grammar{"Comments", "Comment*"},
    Grammar{"Comment",
            "@Guid:guid Date:date Author=Unknown Comment:text= Viewpoint:Link? ModifiedDate:date? ModifiedAuthor?",
            "@Guid:guid Date:date Author=Unknown Comment:text? Viewpoint:Link? ModifiedDate:date? ModifiedAuthor?"},
    Grammar{"Viewpoints", "ViewPoint*"},
    Grammar{"ViewPoint", "@Guid:guid Viewpoint? Snapshot? Index:integer?"},

    Grammar{"VisualizationInfo",
            "@Guid:guid Components? OrthogonalCamera? PerspectiveCamera? Lines? ClippingPlanes? Bitmap*",
            "@Guid:guid Components? OrthogonalCamera? PerspectiveCamera? Lines? ClippingPlanes? Bitmaps?"},
    Grammar{"Components", "ViewSetupHints? Selection:List? Visibility=true Coloring?",
            "Selection:List? Visibility? Coloring?"},
    Grammar{"ViewSetupHints", "@SpacesVisible:truth? @SpaceBoundariesVisible:truth? @OpeningsVisible:truth?"},
    Grammar{"Visibility", "@DefaultVisibility:truth? Exceptions:List?",
            "@DefaultVisibility:truth? ViewSetupHints? Exceptions:List?"},
    Grammar{"List", "Component+", "Component*"},
    Grammar{"Coloring", "Color+", "Color*"},
    Grammar{"Color", "@Color:colour? Component+", "@Color:colour Components:Coloured"},
    Grammar{"Coloured", "Component+"},
    Grammar{"Component", "@IfcGuid:ifc? OriginatingSystem? AuthoringToolId?"},
    Grammar{"OrthogonalCamera",
            "CameraViewPoint:Point CameraDirection:Point CameraUpVector:Point ViewToWorldScale:number",
            "CameraViewPoint:Point CameraDirection:Point CameraUpVector:Point ViewToWorldScale:number "
            "AspectRatio:positive=1.5"},
    Grammar{"PerspectiveCamera", "CameraViewPoint:Point CameraDirection:Point CameraUpVector:Point FieldOfView:fov=60",
            "CameraViewPoint:Point CameraDirection:Point CameraUpVector:Point FieldOfView:fov=60 "
            "AspectRatio:positive=1.5"},
    Grammar{"Point", "X:number Y:number Z:number"},
    Grammar{"Lines", "Line+", "Line*"},
    Grammar{"Line", "StartPoint:Point EndPoint:Point"},
    Grammar{"ClippingPlanes", "ClippingPlane*"},
    Grammar{"ClippingPlane", "Location:Point Direction:Point"},
    Grammar{"Bitmaps", "Bitmap*"},
    Grammar{"Bitmap", "Bitmap:picture Reference Location:Point Normal:Point Up:Point Height:number",
            "Format:picture Reference Location:Point Normal:Point Up:Point Height:number"},

    Grammar{"ProjectExtension", "Project? ExtensionSchema="},
    Grammar{"ProjectInfo", "Project"},
    Grammar{"Project", "@ProjectId=Unknown Name?"},
    Grammar{"DocumentInfo", "Documents?"},
    Grammar{"Documents", "Document*"},
    Grammar{"Document", "@Guid:guid Filename=Unknown Description?"},
    Grammar{"Extensions", "TopicTypes? TopicStatuses? Priorities? TopicLabels? Users? SnippetTypes? Stages?"},
    Grammar{"TopicTypes", "TopicType*"},
    Grammar{"TopicStatuses", "TopicStatus*"},
    Grammar{"Priorities", "Priority*"},
    Grammar{"TopicLabels", "TopicLabel*"},
    Grammar{"Users", "User*"},
    Grammar{"SnippetTypes", "SnippetType*"},
    Grammar{"Stages", "Stage*"}};

struct Field {
  std::string name;
  std::string type;
  bool attribute = false;
  bool needed = false;
  bool repeats = false;
  std::optional<std::string> standIn;
};
using Fields = std::vector<Field>;

Field fieldOf(std::string word) {
  Field field{.attribute = word.starts_with('@')};
  if (const std::size_t equals = word.find('='); equals != std::string::npos) {
    field.standIn = word.substr(equals + 1);
    word.erase(equals);
  }
  field.needed = !word.ends_with('?') && !word.ends_with('*');
  field.repeats = word.ends_with('*') || word.ends_with('+');
  std::erase_if(word, [](char letter) { return std::string_view("@?*+").find(letter) != std::string_view::npos; });
  field.name = word.substr(0, word.find(':'));
  field.type = word.substr(word.find(':') + 1);
  return field;
}

/// Null for a type that is a value.
const Fields* fieldsOf(const std::string& type, BcfVersion version) {
  static const auto kTypes = [] {
    std::map<std::pair<std::string, bool>, Fields> types;
    for (const Grammar& grammar : kGrammars) {
      for (const bool third : {false, true}) {
        std::istringstream words(third && grammar.in30 != nullptr ? grammar.in30 : grammar.in21);
        for (std::string word; words >> word;) types[{grammar.type, third}].push_back(fieldOf(word));
      }
    }
    return types;
  }();
  const auto found = kTypes.find({type, version == BcfVersion::k30});
  return found == kTypes.end() ? nullptr : &found->second;
}

/// The size of `fields` for a name that is unknown.
std::size_t rankOf(const Fields& fields, std::string_view name) {
  return std::ranges::find_if(fields, [&](const Field& field) { return !field.attribute && field.name == name; }) -
         fields.begin();
}

pugi::xml_node addAmong(const Fields& fields, pugi::xml_node parent, const char* name) {
  const std::size_t own = rankOf(fields, name);
  pugi::xml_node next;
  for (pugi::xml_node child = parent.last_child(); child; child = child.previous_sibling()) {
    const std::size_t rank = rankOf(fields, child.name());
    if (rank <= own) break;
    if (rank < fields.size()) next = child;
  }
  return next ? parent.insert_child_before(name, next) : parent.append_child(name);
}

template <class Number, class... Base>
std::optional<Number> wholly(std::string_view text, Base... base) {
  if (text.starts_with('+')) text.remove_prefix(1);
  Number value = 0;
  const char* end = text.data() + text.size();
  const auto ended = [end](const auto& result) { return result.ec == std::errc{} && result.ptr == end; };
  if constexpr (std::is_floating_point_v<Number>) {
    return ended(fast_float::from_chars(text.data(), end, value)) ? std::optional(value) : std::nullopt;
  } else {
    return ended(std::from_chars(text.data(), end, value, base...)) ? std::optional(value) : std::nullopt;
  }
}

class Conformer {
 public:
  Conformer(BcfVersion version, std::string date, std::string seed)
      : version_(version), date_(std::move(date)), seed_(std::move(seed)) {}

  /// Returns what it lacks and nothing can stand in for, which is empty if it is now valid.
  std::string element(pugi::xml_node node, const Fields& fields) {
    if (const std::string stray = trimmed(textOf(node)); !stray.empty()) {
      changes.push_back(fmt::format("the text '{}' of {} is left out", stray, node.name()));
      setText(node, "");
    }
    order(node, fields);
    std::string lacking;
    for (const Field& field : fields) {
      const bool present = field.attribute ? attribute(node, field) : children(node, field);
      if (!present && field.needed && !supply(node, fields, field) && lacking.empty()) lacking = field.name;
    }
    return lacking;
  }

  std::vector<std::string> changes;

 private:
  /// An unknown element moves with the known one before it.
  void order(pugi::xml_node node, const Fields& fields) {
    std::vector<std::pair<std::size_t, pugi::xml_node>> ranked;
    for (const pugi::xml_node child : node.children()) {
      const std::size_t rank = rankOf(fields, child.name());
      ranked.emplace_back(rank < fields.size() ? rank : ranked.empty() ? 0 : ranked.back().first, child);
    }
    const auto before = [](const auto& a, const auto& b) { return a.first < b.first; };
    if (std::ranges::is_sorted(ranked, before)) return;
    std::ranges::stable_sort(ranked, before);
    for (const auto& entry : ranked) node.append_move(entry.second);
    changes.push_back(fmt::format("the elements of {} are put in order", node.name()));
  }

  bool attribute(pugi::xml_node node, const Field& field) {
    pugi::xml_attribute found = node.attribute(field.name.c_str());
    if (!found) return false;
    const std::optional<std::string> valid = checked(found.value(), field);
    valid ? found.set_value(valid->c_str()) : node.remove_attribute(found);
    return valid.has_value();
  }

  bool children(pugi::xml_node node, const Field& field) {
    bool present = false;
    for (const pugi::xml_node child : childrenOf(node, field.name.c_str())) {
      bool valid = false;
      if (present && !field.repeats) {
        changes.push_back(fmt::format("a second {} '{}' is left out", field.name, trimmed(textOf(child))));
      } else if (const Fields* fields = fieldsOf(field.type, version_)) {
        const std::string lacking = element(child, *fields);
        valid = lacking.empty();
        if (!valid) changes.push_back(fmt::format("{} is left out, as it has no {}", field.name, lacking));
      } else if (const std::optional<std::string> text = checked(textOf(child), field)) {
        valid = true;
        if (*text != textOf(child)) setText(child, *text);
      }
      if (!valid) removeNode(child);
      present = present || valid;
    }
    return present;
  }

  bool supply(pugi::xml_node node, const Fields& fields, const Field& field) {
    std::optional<std::string> text = field.standIn;
    if (field.type == "date") text = date_;
    if (field.type == "guid") text = derivedUuid(seed_, std::to_string(changes.size()));
    if (!text) return false;
    if (field.attribute) {
      setAttribute(node, field.name.c_str(), *text);
    } else if (field.type == "Visibility") {
      setAttribute(addAmong(fields, node, field.name.c_str()), "DefaultVisibility", *text);
    } else {
      setText(addAmong(fields, node, field.name.c_str()), *text);
    }
    changes.push_back(fmt::format("{} is given the {} '{}'", node.name(), field.name, *text));
    return true;
  }

  std::optional<std::string> checked(const std::string& text, const Field& field) {
    std::optional<std::string> valid = nearestValid(text, field.type);
    if (valid == text) return valid;
    changes.push_back(valid ? fmt::format("{} '{}' becomes '{}'", field.name, text, *valid)
                            : fmt::format("{} '{}' is left out", field.name, text));
    return valid;
  }

  /// `text` itself if it is valid.
  [[nodiscard]] std::optional<std::string> nearestValid(const std::string& text, const std::string& type) const {
    const bool third = version_ == BcfVersion::k30;
    const std::string word = trimmed(text);
    const auto when = [](bool valid, const std::string& result) {
      return valid ? std::optional(result) : std::nullopt;
    };
    if (type == "guid" || type == "link")
      return when(!word.empty(), isUuid(text) && !third ? text : canonicalGuid(text));
    if (type == "ifc") return when(isIfcGuid(word), word);
    if (type == "integer") return when(wholly<std::int32_t>(word).has_value(), word);
    if (type == "date") {
      const std::optional<Moment> moment = momentOf(word);
      return moment ? std::optional(moment->text) : std::nullopt;
    }
    if (type == "truth") return when(truthIn(word).has_value(), plainMemberName(word));
    if (type == "colour") {
      const std::optional<Colour> colour = colourIn(text);
      const bool valid = text.find_first_not_of(third ? "0123456789ABCDEFabcdef" : "0123456789ABCDEF") == text.npos;
      return when(colour.has_value(), valid ? text : textOf(colour.value_or(Colour{})));
    }
    if (type == "picture") {
      const std::string format = plainMemberName(word);
      if (format == "png") return third ? "png" : "PNG";
      return when(format == "jpg" || format == "jpeg", third ? "jpg" : "JPG");
    }
    if (type != "number" && type != "positive" && type != "fov") return when(!third || !word.empty(), text);

    const std::optional<double> number = numberIn(word);
    if (!number || (type == "positive" && *number <= 0)) return std::nullopt;
    const double allowed = type == "fov" ? allowedFovDegrees(*number, version_) : *number;
    return wholly<double>(word) == allowed ? text : fmt::format("{}", allowed);
  }

  BcfVersion version_;
  std::string date_;
  std::string seed_;
};

}  // namespace

pugi::xml_node addChild(pugi::xml_node parent, const char* name, BcfVersion version) {
  const Fields* fields = fieldsOf(parent.name(), version);
  // Before version 3.0, a viewpoint's entry is named in the plural.
  if (version != BcfVersion::k30 && parent.name() == std::string_view("Viewpoints"))
    fields = fieldsOf("ViewPoint", version);
  return fields != nullptr ? addAmong(*fields, parent, name) : parent.append_child(name);
}

pugi::xml_node needChild(pugi::xml_node parent, const char* name, BcfVersion version) {
  return parent.child(name) ? parent.child(name) : addChild(parent, name, version);
}

bool isInSchema(const char* type, std::string_view name) {
  return std::ranges::any_of(std::array{BcfVersion::k21, BcfVersion::k30}, [&](BcfVersion version) {
    const Fields* fields = fieldsOf(type, version);
    return fields != nullptr && std::ranges::find(*fields, name, &Field::name) != fields->end();
  });
}

std::vector<std::string> conform(pugi::xml_node root, BcfVersion version, const std::string& date,
                                 const std::string& seed) {
  Conformer conformer(version, date, seed);
  if (const Fields* fields = fieldsOf(root.name(), version)) conformer.element(root, *fields);
  return std::move(conformer.changes);
}

double allowedFovDegrees(double degrees, BcfVersion version) {
  if (version != BcfVersion::k30) return std::clamp(degrees, 45.0, 60.0);
  return degrees > 0 && degrees < 180 ? degrees : Camera{}.fovDegrees;
}

std::optional<double> numberIn(std::string_view text) {
  std::string word = trimmed(text);
  // Some tools write in the user's locale.
  std::ranges::replace(word, ',', '.');
  const std::optional<double> number = wholly<double>(word);
  return number && std::isfinite(*number) ? number : std::nullopt;
}

std::optional<bool> truthIn(std::string_view text) {
  const std::string word = plainMemberName(trimmed(text));
  if (word == "true" || word == "1") return true;
  if (word == "false" || word == "0") return false;
  return std::nullopt;
}

std::optional<Colour> colourIn(std::string_view text) {
  std::string word = trimmed(text);
  if (word.starts_with('#')) word.erase(0, 1);
  const std::optional<std::uint32_t> bits = wholly<std::uint32_t>(word, 16);
  if (!bits || (word.size() != 6 && word.size() != 8)) return std::nullopt;
  const auto channel = [all = *bits](int shift) { return static_cast<std::uint8_t>(all >> shift); };
  return Colour{channel(16), channel(8), channel(0), word.size() == 8 ? channel(24) : Colour{}.alpha};
}

std::string textOf(Colour colour) {
  const std::string alpha = colour.opaque() ? "" : fmt::format("{:02X}", colour.alpha);
  return fmt::format("{}{:02X}{:02X}{:02X}", alpha, colour.red, colour.green, colour.blue);
}

}  // namespace gangway::inline formats
