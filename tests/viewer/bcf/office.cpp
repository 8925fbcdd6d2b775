#include "tests/viewer/bcf/office.h"

#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "formats/documents/bcf/xml.h"
#include "formats/store/store.h"
#include "libbase/archive/zip_file.h"
#include "viewer/session/marks/view_marks.h"

namespace gangway {

using namespace query;
using namespace viewer;

namespace {

using namespace std::string_literals;

Item rowOf(const PartIndex& index, const std::string& name) {
  for (const Item part : index.all().items()) {
    if (index.nameOf(part) == name) return part;
  }
  throw std::runtime_error("no block is named " + name);
}

std::string element(const std::string& name, const std::string& contents) {
  return fmt::format("<{0}>{1}</{0}>", name, contents);
}

std::string fullMarkup(BcfVersion version, const std::string& guid) {
  const bool third = version == BcfVersion::k30;
  const bool first = version == BcfVersion::k20;
  const auto list = [&](const char* name, const std::string& items) { return third ? element(name, items) : items; };
  const std::string comments = list(
      "Comments", fmt::format("<Comment Guid='33333333-3333-4333-8333-333333333333'>{}<Date>2026-01-02T00:00:00Z</Date>"
                              "<Author>bob</Author><Comment>Moved it</Comment><Viewpoint Guid='{}'/></Comment>",
                              first ? "<VerbalStatus>Done</VerbalStatus><Status>Error</Status>" : "", kViewpoint));
  const std::string viewpoints =
      list("Viewpoints",
           fmt::format("<{0} Guid='{1}'><Viewpoint>viewpoint.bcfv</Viewpoint><Snapshot>snapshot.png</Snapshot></{0}>"
                       "<{0} Guid='{2}'><Viewpoint>Detail.bcfv</Viewpoint></{0}>",
                       third ? "ViewPoint" : "Viewpoints", kViewpoint, kSecondViewpoint));
  const std::string document =
      third ? "<DocumentReferences><DocumentReference Guid='44444444-4444-4444-8444-444444444444'><DocumentGuid>" +
                  guid + "</DocumentGuid></DocumentReference></DocumentReferences>"
            : element(first ? "DocumentReferences" : "DocumentReference",
                      "<ReferencedDocument>../Report.pdf</ReferencedDocument>");
  return fmt::format(
      "<?xml version='1.0'?>\n<!-- theirs --><Markup xmlns:x='urn:x'><Header>{}</Header>"
      "<Topic Guid='{}' TopicType='Clash' TopicStatus='Closed' "
      "x:cost='12'><Title>Clash</Title><Priority>High</Priority>"
      "{}<CreationDate>2026-01-01T00:00:00+01:00</CreationDate><CreationAuthor>ann</CreationAuthor>"
      "<ModifiedDate>2026-01-02T00:00:00Z</ModifiedDate>{}<AssignedTo>bob</AssignedTo>"
      "<Description>Pipe &amp; beam</Description><x:Zone level='3'>North</x:Zone>{}{}</Topic>{}</Markup>",
      list("Files", "<File><Filename>a.ifc</Filename></File>"), guid,
      list("Labels", element(third ? "Label" : "Labels", "MEP")),
      first ? "" : "<DueDate>2026-02-01T00:00:00Z</DueDate>", document, third ? comments + viewpoints : "",
      third ? "" : comments + viewpoints);
}

/// It selects a1, and hides a2 and a block of a model that is not here.
std::string fullViewpoint(BcfVersion version) {
  const bool third = version == BcfVersion::k30;
  const std::string hidden = version == BcfVersion::k20 ? "Visible='false'" : "";
  const std::string exceptions = componentXml(blockGuid('a', 2), hidden) + componentXml(blockGuid('z', 1), hidden);
  const std::string red = componentXml(blockGuid('z', 2), version == BcfVersion::k20 ? "Color='FF0000'" : "");
  const std::string components = version == BcfVersion::k20
                                     ? componentXml(blockGuid('a', 1), "Selected='true'") + exceptions + red
                                     : element("Selection", componentXml(blockGuid('a', 1))) +
                                           "<Visibility DefaultVisibility='true'>" + element("Exceptions", exceptions) +
                                           "</Visibility><Coloring><Color Color='FF0000'>" +
                                           (third ? element("Components", red) : red) + "</Color></Coloring>";
  const std::string picture =
      element(version == BcfVersion::k20 ? "Bitmaps" : "Bitmap",
              (third ? "<Format>png</Format>" : "<Bitmap>PNG</Bitmap>") + "<Reference>mark.png</Reference>"s +
                  pointXml("Location", {1, 1, 1}) + pointXml("Normal", {0, 1, 0}) + pointXml("Up", {0, 0, 1}) +
                  "<Height>2</Height>");
  return viewpointXml(
      element("Components", components) + cameraXml({0.5, -3, 0.5}, "50", third ? "<AspectRatio>2</AspectRatio>" : "") +
      element("Lines", element("Line", pointXml("StartPoint", {0, 0, 0}) + pointXml("EndPoint", {1, 0, 0}))) +
      element("ClippingPlanes",
              element("ClippingPlane", pointXml("Location", {7, 8, 0.75}) + pointXml("Direction", {0, 0, 2}))) +
      (third ? element("Bitmaps", picture) : picture) + "<Fog>thick</Fog>");
}

}  // namespace

std::string blockGuid(char model, int number) { return "0" + std::string(20, model) + std::to_string(number); }

std::string blocksIfc(char model, const std::string& conversion) {
  std::string text = fmt::format(R"(ISO-10303-21;
HEADER;FILE_SCHEMA(('IFC4'));ENDSEC;
DATA;
#1=IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.);
#2=IFCUNITASSIGNMENT((#1));
#3=IFCCARTESIANPOINT((0.,0.,0.));
#4=IFCAXIS2PLACEMENT3D(#3,$,$);
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#4,$);
#6=IFCPROJECT('{}',$,'Blocks',$,$,$,$,(#5),#2);
#7=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.,1.);
#8=IFCDIRECTION((0.,0.,1.));
#9=IFCEXTRUDEDAREASOLID(#7,#4,#8,1.);
#10=IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',(#9));
#11=IFCPRODUCTDEFINITIONSHAPE($,$,(#10));
)",
                                 blockGuid(model, 0));
  if (!conversion.empty())
    text += "#12=IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,#1);\n#13=IFCMAPCONVERSION(#5,#12," + conversion + ",1.);\n";
  for (int number = 1; number <= 3; ++number) {
    text += fmt::format(
        "#{0}01=IFCCARTESIANPOINT(({1},0.5,0.));\n#{0}02=IFCAXIS2PLACEMENT3D(#{0}01,$,$);\n"
        "#{0}03=IFCLOCALPLACEMENT($,#{0}02);\n#{0}04=IFCBUILDINGELEMENTPROXY('{2}',$,'{3}{0}',$,$,#{0}03,#11,$,$);\n",
        number, 2 * number - 1.5, blockGuid(model, number), model);
  }
  return text + "ENDSEC;\nEND-ISO-10303-21;\n";
}

std::string pointXml(const std::string& name, const glm::dvec3& point) {
  return element(name, fmt::format("<X>{}</X><Y>{}</Y><Z>{}</Z>", point.x, point.y, point.z));
}

std::string cameraXml(const glm::dvec3& eye, const std::string& fov, const std::string& more) {
  return element("PerspectiveCamera", pointXml("CameraViewPoint", eye) + pointXml("CameraDirection", {0, 4, 0}) +
                                          pointXml("CameraUpVector", {0, 0, 1}) + element("FieldOfView", fov) + more);
}

std::string componentXml(const std::string& guid, const std::string& flags) {
  return fmt::format("<Component IfcGuid='{}' {}><AuthoringToolId>7{}</AuthoringToolId></Component>", guid, flags,
                     guid.back());
}

std::string viewpointXml(const std::string& contents, const std::string& guid) {
  return "<VisualizationInfo Guid='" + guid + "'>" + contents + "</VisualizationInfo>";
}

BcfFiles fullArchive(BcfVersion version, const std::string& guid) {
  const bool third = version == BcfVersion::k30;
  const std::string project = "<Project ProjectId='p1'><Name>Works</Name></Project>";
  const std::string detail = cameraXml({4.5, -3, 0.5}, "45", third ? "<AspectRatio>2</AspectRatio>" : "");
  BcfFiles files{{"bcf.version", "<Version VersionId='" + nameOf(version) + "'/>"},
                 {"project.bcfp", third ? element("ProjectInfo", project)
                                        : element("ProjectExtension", project + element("ExtensionSchema", "e.xsd"))},
                 {third ? "Documents/" + guid : "Report.pdf", "%PDF\0\xFF"s + guid},
                 {guid + "/markup.bcf", fullMarkup(version, guid)},
                 {guid + "/viewpoint.bcfv", fullViewpoint(version)},
                 {guid + "/Detail.bcfv", viewpointXml(detail, kSecondViewpoint)},
                 {guid + "/snapshot.png", "\x89PNG\0a"s},
                 {guid + "/mark.png", "\x89PNG\0ab"s},
                 {guid + "/more/Größe.bin", "\x89PNG\0abc"s}};
  if (!third) files["e.xsd"] = "<schema/>";
  if (!third) return files;
  files["extensions.xml"] = element("Extensions", element("TopicStatuses", element("TopicStatus", "Closed")));
  files["documents.xml"] = "<DocumentInfo><Documents><Document Guid='" + guid +
                           "'><Filename>Report.pdf</Filename></Document></Documents></DocumentInfo>";
  return files;
}

std::string inTopic(const std::string& name) { return kTopic + ("/" + name); }

void replaceIn(std::string& text, const std::string& from, const std::string& to) {
  text.replace(text.find(from), from.size(), to);
}

std::string valueAt(const std::string& xml, const std::string& path) {
  return pugi::xpath_query(path.c_str()).evaluate_string(XmlFile(xml).root());
}

std::string childrenAt(const std::string& xml, const std::string& path) {
  const XmlFile file(xml);
  std::string names;
  for (const pugi::xml_node child : file.root().select_node(path.c_str()).node().children())
    names += (names.empty() ? "" : " ") + std::string(child.name());
  return names;
}

Office::Office(const BcfFiles& models, const std::vector<std::string>& flags) { pack(models, flags); }

void Office::pack(const BcfFiles& models, const std::vector<std::string>& flags) {
  for (const auto& [name, contents] : models) folder.write("models/" + name, contents);
  run({"pack", folder / "models", "-o", store()}, flags);
}

void Office::import(const BcfFiles& archive) {
  writeZip(folder / "in.bcf", {archive.begin(), archive.end()});
  run({"views", store(), "--import-bcf", folder / "in.bcf"}, {});
}

BcfFiles Office::exported(const std::vector<std::string>& flags) {
  run({"views", store(), "--export-bcf", folder / "out.bcf"}, flags);
  ZipReader reader(folder / "out.bcf");
  BcfFiles files;
  ArchiveCursor entries(folder / "out.bcf", ArchiveKind::kZip, {});
  while (const std::optional<ArchiveCursor::Entry> entry = entries.next())
    files[entry->name.value()] = reader.read(entry->name.value()).value_or("");
  return files;
}

void Office::edit(const std::function<void(SavedView&)>& change, std::size_t place) const {
  updateViews(viewsFile(), [&](ViewsFile& file) { change(file.views.at(place)); });
}

PartRef Office::block(const std::string& name) const {
  const Store opened(store());
  const PartIndex index(opened);
  return {.id = index.idOf(rowOf(index, name))};
}

Box Office::boundsOf(const std::string& name) const {
  const Store opened(store());
  const PartIndex index(opened);
  return index.boundsOf(rowOf(index, name));
}

std::string Office::shown(std::size_t place) const {
  const Store opened(store());
  const PartIndex index(opened);
  std::string names;
  for (const Item part : (index.all() - restore(index, views().at(place)).marks.hidden).items())
    names += (names.empty() ? "" : " ") + std::string(index.nameOf(part));
  return names;
}

void Office::run(std::vector<std::string> words, const std::vector<std::string>& flags) {
  words.insert(words.end(), flags.begin(), flags.end());
  const Outcome outcome = runGangway(words);
  said = outcome.err;
  INFO(said);
  REQUIRE(outcome.status == 0);
}

}  // namespace gangway
