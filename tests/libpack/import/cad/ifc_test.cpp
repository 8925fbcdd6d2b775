#include <fmt/core.h>

#include <catch2/catch.hpp>
#include <cstdlib>
#include <numbers>

#include "libpack/import/cad/geometry/meshes.h"
#include "libpack/import/cad/ifc/ifc_convert_program.h"
#include "libpack/import/cad/readers.h"
#include "tests/libpack/import/cad/reading.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;
using Catch::WithinAbs;
using Catch::WithinRel;
using std::numbers::pi;

/// Writes an IFC file in millimetres and degrees. Each method returns a reference to what it added.
class IfcFile {
 public:
  explicit IfcFile(std::string schema = "IFC4") : schema_(std::move(schema)) {
    const std::string degree = add("IFCMEASUREWITHUNIT(IFCPLANEANGLEMEASURE(0.017453292519943295),{})",
                                   add("IFCSIUNIT(*,.PLANEANGLEUNIT.,$,.RADIAN.)"));
    const std::string angle = add("IFCCONVERSIONBASEDUNIT({},.PLANEANGLEUNIT.,'DEGREE',{})",
                                  add("IFCDIMENSIONALEXPONENTS(0,0,0,0,0,0,0)"), degree);
    const std::string units =
        add("IFCUNITASSIGNMENT(({},{}))", add("IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)"), angle);
    context = add("IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-05,{},$)", axes({0, 0, 0}));
    project = add("IFCPROJECT({},$,'Project',$,$,$,$,({}),{})", guid(), context, units);
  }

  template <class... Arguments>
  std::string add(const std::string& pattern, const Arguments&... arguments) {
    data_ += fmt::format("#{}={};\n", ++instances_, fmt::format(fmt::runtime(pattern), arguments...));
    return fmt::format("#{}", instances_);
  }
  std::string guid() { return fmt::format("'{:022}'", ++guids_); }
  std::string point(glm::dvec2 at) { return add("IFCCARTESIANPOINT(({:f},{:f}))", at.x, at.y); }
  std::string point3(glm::dvec3 at) { return add("IFCCARTESIANPOINT(({:f},{:f},{:f}))", at.x, at.y, at.z); }
  std::string direction(glm::dvec3 along) { return add("IFCDIRECTION(({:f},{:f},{:f}))", along.x, along.y, along.z); }
  std::string axes(glm::dvec3 at) { return add("IFCAXIS2PLACEMENT3D({},$,$)", point3(at)); }
  std::string flatAxes(glm::dvec2 at) { return add("IFCAXIS2PLACEMENT2D({},$)", point(at)); }
  std::string extrusion(const std::string& profile, double depth = 1000, glm::dvec3 at = {0, 0, 0}) {
    return add("IFCEXTRUDEDAREASOLID({},{},{},{:f})", profile, axes(at), direction({0, 0, 1}), depth);
  }
  std::string rectangle(glm::dvec2 size) {
    return add("IFCRECTANGLEPROFILEDEF(.AREA.,$,{},{:f},{:f})", flatAxes(size / 2.0), size.x, size.y);
  }
  std::string enclosedBy(const std::string& curve) { return add("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,{})", curve); }
  std::string block(glm::dvec3 corner = {0, 0, 0}, glm::dvec3 size = {4000, 200, 3000}) {
    return extrusion(rectangle(size), size.z, corner);
  }
  /// A frustum of 7/12 cubic metres, which only IfcConvert can make.
  std::string tapered(glm::dvec3 at = {0, 0, 0}) {
    return add("IFCEXTRUDEDAREASOLIDTAPERED({},{},{},1000.,{})", rectangle({1000, 1000}), axes(at),
               direction({0, 0, 1}), rectangle({500, 500}));
  }
  std::string representation(const std::string& items, const std::string& name = "Body") {
    return add("IFCSHAPEREPRESENTATION({},'{}','SolidModel',({}))", context, name, items);
  }
  std::string represented(const std::string& type, const std::string& name, const std::string& representations,
                          glm::dvec3 at = {0, 0, 0}) {
    const std::string shape =
        representations.empty() ? "$" : add("IFCPRODUCTDEFINITIONSHAPE($,$,({}))", representations);
    return add("{}({},$,'{}',$,$,{},{},$,$)", type, guid(), name, add("IFCLOCALPLACEMENT($,{})", axes(at)), shape);
  }
  std::string element(const std::string& name, const std::string& items, glm::dvec3 at = {0, 0, 0},
                      const std::string& type = "IFCWALL") {
    return represented(type, name, representation(items), at);
  }
  void relate(const std::string& type, const std::string& first, const std::string& second) {
    add("{}({},$,$,$,{},{})", type, guid(), first, second);
  }
  void pierce(const std::string& host, const std::string& item) {
    relate("IFCRELVOIDSELEMENT", host, element("Opening", item, {0, 0, 0}, "IFCOPENINGELEMENT"));
  }
  std::string style(const std::string& rgb, double transparency = 0) {
    return add("IFCSURFACESTYLE($,.BOTH.,({}))",
               add("IFCSURFACESTYLESHADING({},{:f})", add("IFCCOLOURRGB($,{})", rgb), transparency));
  }
  std::string styled(const std::string& item, const std::string& rgb, double transparency = 0) {
    add("IFCSTYLEDITEM({},({}),$)", item, style(rgb, transparency));
    return item;
  }

  [[nodiscard]] std::string text() const {
    return fmt::format(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
        "FILE_SCHEMA(('{}'));\nENDSEC;\nDATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        schema_, data_);
  }

  std::string context;
  std::string project;

 private:
  std::string schema_;
  std::string data_;
  int instances_ = 0;
  int guids_ = 0;
};

/// While it lives, IfcConvert cannot be found.
class WithoutIfcConvert {
 public:
  WithoutIfcConvert() {
    for (const char* name : {"PATH", "XDG_DATA_HOME"}) {
      const char* value = std::getenv(name);
      before_[name] = value != nullptr ? value : "";
      setenv(name, empty_.path().c_str(), 1);
    }
  }
  ~WithoutIfcConvert() {
    for (const auto& [name, value] : before_) setenv(name.c_str(), value.c_str(), 1);
  }

 private:
  TemporaryFolder empty_;
  std::map<std::string, std::string> before_;
};

Reading readText(const std::string& text, const ReadOptions& options = {}) {
  TemporaryFolder folder;
  return readWith(readIfc, folder.write("-a model; é.ifc", text), options);
}

Reading readBuiltIn(const IfcFile& file, const ReadOptions& options = {}) {
  const WithoutIfcConvert hidden;
  return readText(file.text(), options);
}

/// The tests that call it are run apart from the rest, and CTest takes these words for a skip.
void needIfcConvert() {
  const ReadOptions options;
  Reading unused;
  if (findIfcConvert({"", "", options, unused.sink, unused.log}).empty()) FAIL("IfcConvert is not installed");
}

void checkSolid(IfcFile& file, const std::string& item, const Box& bounds, double volume) {
  file.element("Solid", item);
  const Reading reading = readBuiltIn(file, {.deflectionMetres = 0.0005, .angleDegrees = 6});
  CHECK(reading.losses().empty());
  const auto part = reading.part("Solid");
  CAPTURE(part.bounds.min.x, part.bounds.min.y, part.bounds.min.z, part.bounds.max.x, part.bounds.max.y,
          part.bounds.max.z);
  CHECK(gapBetween(part.bounds, bounds) < 0.001);
  CHECK_THAT(volumeOf(part), WithinRel(volume, 0.01));
  CHECK(isClosed(welded(meshOf(part))));
}

TEST_CASE("IFC profiles and curves give solids of the right size", "[cad]") {
  IfcFile f;
  SECTION("an I beam with fillets") {
    checkSolid(f, f.extrusion(f.add("IFCISHAPEPROFILEDEF(.AREA.,$,$,200.,400.,10.,20.,15.)")),
               {{-0.1, -0.2, 0}, {0.1, 0.2, 1}}, 2 * 0.2 * 0.02 + 0.36 * 0.01 + (4 - pi) * 0.015 * 0.015);
  }
  SECTION("a tube") {
    checkSolid(f, f.extrusion(f.add("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,{},100.,20.)", f.flatAxes({100, 0}))),
               {{0, -0.1, 0}, {0.2, 0.1, 1}}, pi * (0.01 - 0.0064));
  }
  SECTION("an indexed curve with an arc") {
    const std::string points = f.add("IFCCARTESIANPOINTLIST2D(((-1000.,0.),(1000.,0.),(0.,1000.)))");
    checkSolid(f,
               f.extrusion(f.enclosedBy(
                   f.add("IFCINDEXEDPOLYCURVE({},(IFCLINEINDEX((1,2)),IFCARCINDEX((2,3,1))),.F.)", points))),
               {{-1, 0, 0}, {1, 1, 1}}, pi / 2);
  }
  SECTION("a reversed arc of an ellipse, and a line trimmed by parameters") {
    const std::string arc =
        f.add("IFCTRIMMEDCURVE({},(IFCPARAMETERVALUE(180.)),(IFCPARAMETERVALUE(0.)),.F.,.PARAMETER.)",
              f.add("IFCELLIPSE({},2000.,1000.)", f.flatAxes({0, 0})));
    const std::string line =
        f.add("IFCLINE({},{})", f.point({-3000, 0}), f.add("IFCVECTOR({},2.)", f.add("IFCDIRECTION((1.,0.))")));
    const std::string chord =
        f.add("IFCTRIMMEDCURVE({},(IFCPARAMETERVALUE(500.)),(IFCPARAMETERVALUE(2500.)),.T.,.PARAMETER.)", line);
    const std::string curve =
        f.add("IFCCOMPOSITECURVE(({},{}),.F.)", f.add("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.F.,{})", arc),
              f.add("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{})", chord));
    checkSolid(f, f.extrusion(f.enclosedBy(curve)), {{-2, 0, 0}, {2, 1, 1}}, pi);
  }
  SECTION("a composite of a profile and its mirror image") {
    const std::string right = f.add("IFCRECTANGLEPROFILEDEF(.AREA.,$,{},1000.,1000.)", f.flatAxes({1500, 0}));
    const std::string both = f.add("IFCCOMPOSITEPROFILEDEF(.AREA.,$,({},{}),$)", right,
                                   f.add("IFCMIRROREDPROFILEDEF(.AREA.,$,{},*,$)", right));
    checkSolid(f, f.extrusion(both), {{-2, -0.5, 0}, {2, 0.5, 1}}, 2);
  }
}

TEST_CASE("an IFC ring that is kilometres across has a bounded number of triangles", "[cad]") {
  IfcFile f;
  if (GENERATE(false, true)) {
    const std::string axis = f.add("IFCAXIS1PLACEMENT({},{})", f.point3({1e6, 0, 0}), f.direction({0, 1, 0}));
    const std::string tube = f.add("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,100000.,20000.)");
    f.element("Ring", f.add("IFCREVOLVEDAREASOLID({},$,{},180.)", tube, axis));
  } else {
    const std::string circle = f.add("IFCCIRCLE({},1000000.)", f.add("IFCAXIS2PLACEMENT3D({},$,$)", f.point3({})));
    f.element("Ring", f.add("IFCSWEPTDISKSOLID({},100000.,80000.,0.,180.)", circle));
  }
  const Mesh ring = meshOf(readBuiltIn(f).part("Ring"));
  CHECK(ring.indices.size() / 3 < 510'000);
  CHECK_THAT(signedVolume(ring), WithinRel(pi * 3600 * pi * 1000, 0.01));
}

TEST_CASE("each kind of IFC solid has its size and place", "[cad]") {
  IfcFile f;
  SECTION("an extrusion downwards, along a direction that is not of length one") {
    checkSolid(f, f.add("IFCEXTRUDEDAREASOLID({},$,{},5000.)", f.rectangle({1000, 1000}), f.direction({3, 0, -4})),
               {{0, 0, -4}, {4, 1, 0}}, 4);
  }
  SECTION("a quarter turn of a tube") {
    const std::string axis = f.add("IFCAXIS1PLACEMENT({},{})", f.point3({1000, 0, 0}), f.direction({0, 1, 0}));
    checkSolid(
        f, f.add("IFCREVOLVEDAREASOLID({},$,{},90.)", f.add("IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,100.,20.)"), axis),
        {{-0.1, -0.1, 0}, {1, 0.1, 1.1}}, pi * 0.0036 * pi / 2);
  }
  SECTION("a whole turn about an edge of the profile") {
    const std::string axis = f.add("IFCAXIS1PLACEMENT({},{})", f.point3({0, 0, 0}), f.direction({0, 1, 0}));
    checkSolid(f, f.add("IFCREVOLVEDAREASOLID({},$,{},360.)", f.rectangle({1000, 2000}), axis),
               {{-1, 0, -1}, {1, 2, 1}}, 2 * pi);
  }
  SECTION("a quarter turn backwards, about an edge of the profile") {
    const std::string axis = f.add("IFCAXIS1PLACEMENT({},{})", f.point3({0, 0, 0}), f.direction({0, 3, 0}));
    checkSolid(f, f.add("IFCREVOLVEDAREASOLID({},$,{},-90.)", f.rectangle({1000, 2000}), axis), {{0, 0, 0}, {1, 2, 1}},
               pi / 2);
  }
  SECTION("a bent bar") {
    const std::string path =
        f.add("IFCPOLYLINE(({},{},{}))", f.point3({0, 0, 0}), f.point3({1000, 0, 0}), f.point3({1000, 0, 4000}));
    checkSolid(f, f.add("IFCSWEPTDISKSOLID({},20.,$,0.,1.5)", path), {{0, -0.02, -0.02}, {1.02, 0.02, 2}},
               pi * 0.0004 * 3);
  }
  SECTION("a pipe that bends in three planes, with a point that is repeated") {
    const std::string corner = f.point3({1000, 0, 0});
    const std::string path = f.add("IFCPOLYLINE(({},{},{},{},{},{}))", f.point3({0, 0, 0}), corner, corner,
                                   f.point3({1000, 1000, 0}), f.point3({1000, 1000, 1000}), f.point3({0, 1000, 1000}));
    checkSolid(f, f.add("IFCSWEPTDISKSOLID({},100.,60.,$,$)", path), {{0, -0.1, -0.1}, {1.1, 1.1, 1.1}},
               pi * 0.0064 * 4);
  }
  SECTION("a thin wire that doubles back") {
    const std::string path =
        f.add("IFCPOLYLINE(({},{},{}))", f.point3({0, 0, 0}), f.point3({0, 0, 1000}), f.point3({2, 0, 0}));
    checkSolid(f, f.add("IFCSWEPTDISKSOLID({},0.5,$,$,$)", path), {{-0.0005, -0.0005, 0}, {0.0025, 0.0005, 1}},
               pi * 0.25e-6 * 2);
  }
  SECTION("a duct that keeps its X axis upright round a corner") {
    const std::string path =
        f.add("IFCPOLYLINE(({},{},{}))", f.point3({0, 0, 0}), f.point3({1000, 0, 0}), f.point3({1000, 2000, 0}));
    checkSolid(
        f,
        f.add("IFCFIXEDREFERENCESWEPTAREASOLID({},$,{},$,$,{})", f.rectangle({300, 100}), path, f.direction({0, 0, 1})),
        {{0, -0.1, 0}, {1.1, 2, 0.3}}, 0.03 * 3.1);
  }
  SECTION("a block less a cone") {
    const std::string cut =
        f.add("IFCBOOLEANRESULT(.DIFFERENCE.,{},{})", f.add("IFCBLOCK({},1000.,2000.,3000.)", f.axes({0, 0, 0})),
              f.add("IFCRIGHTCIRCULARCONE({},1500.,400.)", f.axes({500, 500, 0})));
    checkSolid(f, f.add("IFCCSGSOLID({})", cut), {{0, 0, 0}, {1, 2, 3}}, 6 - pi * 0.16 * 0.5);
  }
  SECTION("a wall clipped by a plane that is stated far away") {
    const std::string above = f.add("IFCHALFSPACESOLID({},.F.)", f.add("IFCPLANE({})", f.axes({900000, 0, 1000})));
    checkSolid(f, f.add("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{},{})", f.block(), above), {{0, 0, 0}, {4, 0.2, 1}},
               0.8);
  }
  SECTION("a wall clipped within a boundary") {
    const std::string boundary = f.add("IFCPOLYLINE(({},{},{},{}))", f.point({0, 0}), f.point({1000, 0}),
                                       f.point({1000, 200}), f.point({0, 200}));
    const std::string below = f.add("IFCPOLYGONALBOUNDEDHALFSPACE({},.T.,{},{})",
                                    f.add("IFCPLANE({})", f.axes({0, 0, 1000})), f.axes({0, 0, 0}), boundary);
    checkSolid(f, f.add("IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{},{})", f.block(), below), {{0, 0, 0}, {4, 0.2, 3}},
               2.2);
  }
  SECTION("a faceted B-rep with a reversed bound") {
    const std::array p{f.point3({0, 0, 0}), f.point3({1000, 0, 0}), f.point3({0, 1000, 0}), f.point3({0, 0, 1000})};
    const auto face = [&](int a, int b, int c, const char* sense) {
      return f.add("IFCFACE(({}))",
                   f.add("IFCFACEOUTERBOUND({},{})", f.add("IFCPOLYLOOP(({},{},{}))", p[a], p[b], p[c]), sense));
    };
    const std::string shell = f.add("IFCCLOSEDSHELL(({},{},{},{}))", face(0, 1, 2, ".F."), face(0, 1, 3, ".T."),
                                    face(1, 2, 3, ".T."), face(2, 0, 3, ".T."));
    checkSolid(f, f.add("IFCFACETEDBREP({})", shell), {{0, 0, 0}, {1, 1, 1}}, 1.0 / 6);
  }
  SECTION("triangles through an index of points") {
    const std::string points =
        f.add("IFCCARTESIANPOINTLIST3D(((9.,9.,9.E9),(0.,0.,0.),(1.E3,0.,0.),(0.,1.E3,0.),(0.,0.,1.E3)))");
    checkSolid(f, f.add("IFCTRIANGULATEDFACESET({},$,.T.,((1,3,2),(1,2,4),(2,3,4),(3,1,4)),(2,3,4,5))", points),
               {{0, 0, 0}, {1, 1, 1}}, 1.0 / 6);
  }
}

TEST_CASE("an IFC face set keeps its holes and its faces' colours", "[cad]") {
  IfcFile f;
  const std::string points = f.add(
      "IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(4.E3,0.,0.),(0.,4.E3,0.),(1.E3,1.E3,0.),(2.E3,1.E3,0.),(1.E3,2.E3,0.),(0.,"
      "0.,1.E3)))");
  const std::string set =
      f.add("IFCPOLYGONALFACESET({},.F.,({},{}),$)", points,
            f.add("IFCINDEXEDPOLYGONALFACEWITHVOIDS((1,2,3),((4,5,6)))"), f.add("IFCINDEXEDPOLYGONALFACE((1,2,7))"));
  f.add("IFCINDEXEDCOLOURMAP({},$,{},(2,1))", set, f.add("IFCCOLOURRGBLIST(((1.,0.,0.),(0.,0.,1.)))"));
  f.element("Sheet", set);
  const Mesh mesh = meshOf(readBuiltIn(f).part("Sheet"));
  CHECK_THAT(areaOf(mesh), WithinAbs(8 - 0.5 + 2, 1e-9));
  CHECK(mesh.triangleColours.front() == Colour{0, 0, 255});
  CHECK(mesh.triangleColours.back() == Colour{255, 0, 0});
}

TEST_CASE("IFC mapped items share a shape, and may mirror, scale and recolour it", "[cad]") {
  IfcFile f;
  const std::string map = f.add("IFCREPRESENTATIONMAP({},{})", f.axes({0, 0, 0}), f.representation(f.block()));
  const auto mapped = [&](const std::string& change) {
    return f.add("IFCMAPPEDITEM({},{})", map, f.add(change, f.point3({0, 0, 0})));
  };
  f.element("Plain", mapped("IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,{},$,$)"), {512345678, 6712345432, 0});
  f.element("Mirrored", f.styled(mapped("IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM($," + f.direction({0, -1, 0}) +
                                        ",{},2.,$,$,1.)"),
                                 "1.,0.4,0.", 0.6));
  const Reading reading = readBuiltIn(f);
  CHECK(reading.sink.shapes.size() == 1);
  CHECK(gapBetween(reading.part("Plain").bounds, {{512345.678, 6712345.432, 0}, {512349.678, 6712345.632, 3}}) < 1e-6);
  CHECK(gapBetween(reading.part("Mirrored").bounds, {{0, -0.4, 0}, {8, 0, 3}}) < 1e-9);
  CHECK(meshOf(reading.part("Mirrored")).colour == Colour{255, 102, 0, 102});
}

TEST_CASE("an IFC element has its place in the tree, its GUID, type, material and properties", "[cad]") {
  IfcFile f(GENERATE("IFC2X3", "IFC4"));
  const std::string storey = f.represented("IFCBUILDINGSTOREY", "Level 1", "");
  const std::string wall = f.element(R"(Au\X2\00DF\X0\enwand)", f.block(), {0, 0, 0}, "IFCWALLSTANDARDCASE");
  f.relate("IFCRELAGGREGATES", f.project, '(' + storey + ')');
  f.relate("IFCRELCONTAINEDINSPATIALSTRUCTURE", '(' + wall + ')', storey);
  const auto single = [&](const char* name, const char* value) {
    return f.add("IFCPROPERTYSINGLEVALUE('{}',$,{},$)", name, value);
  };
  const auto set = [&](const std::string& members) {
    return f.add("IFCPROPERTYSET({},$,'Common',$,({}))", f.guid(), members);
  };
  const std::string typeSet =
      set(single("Fire", "IFCLABEL('F30')") + ',' + single("Width", "IFCLENGTHMEASURE(199.99999999999997)"));
  f.relate("IFCRELDEFINESBYTYPE", '(' + wall + ')',
           f.add("IFCWALLTYPE({},$,'Brick 200',$,$,({}),$,$,$,.SOLIDWALL.)", f.guid(), typeSet));
  f.relate("IFCRELDEFINESBYPROPERTIES", '(' + wall + ')',
           set(single("Fire", "IFCLABEL('F90')") + ',' + single("Outer", "IFCBOOLEAN(.T.)")));
  const std::string brick = f.add("IFCMATERIAL('Brick')");
  const std::string look =
      f.add("IFCSTYLEDREPRESENTATION({},$,$,({}))", f.context, f.add("IFCSTYLEDITEM($,({}),$)", f.style("0.8,0.2,0.")));
  f.add("IFCMATERIALDEFINITIONREPRESENTATION($,$,({}),{})", look, brick);
  f.relate("IFCRELASSOCIATESMATERIAL", '(' + wall + ')',
           f.add("IFCMATERIALLAYERSET(({}),$)", f.add("IFCMATERIALLAYER({},200.,$)", brick)));

  const Reading reading = readBuiltIn(f);
  CHECK(reading.paths() == std::vector<std::string>{"Project>Level 1>Außenwand"});
  const auto part = reading.part("Außenwand");
  CHECK(part.entry.identifier == "0000000000000000000003");
  CHECK(part.entry.properties == Properties{{"GUID", part.entry.identifier},
                                            {"Type", "IfcWallStandardCase"},
                                            {"TypeName", "Brick 200"},
                                            {"Material", "Brick"},
                                            {"Common.Fire", "F90"},
                                            {"Common.Width", "200"},
                                            {"Common.Outer", "true"}});
  CHECK(meshOf(part).colour == Colour{204, 51, 0});
  CHECK(reading.warnings().empty());
}

TEST_CASE("IFC lengths may be in feet", "[cad]") {
  IfcFile f;
  f.element("Wall", f.block({0, 0, 0}, {10, 1, 10}));
  const std::string foot =
      f.add("IFCMEASUREWITHUNIT(IFCRATIOMEASURE(0.3048),{})", f.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"));
  const Reading reading = readText(replaced(f.text(), "IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.)",
                                            "IFCCONVERSIONBASEDUNIT($,.LENGTHUNIT.,'FOOT'," + foot + ')'));
  CHECK(reading.log.metresPerUnit == 0.3048);
  CHECK_THAT(reading.part("Wall").bounds.max.x, WithinAbs(3.048, 1e-9));
}

TEST_CASE("what an IFC file does not mean to be drawn is counted, and is no loss", "[cad]") {
  IfcFile f;
  const std::string wall = f.represented(
      "IFCWALL", "Wall", f.representation(f.add("IFCPOLYLINE(({},{}))", f.point({0, 0}), f.point({1, 0})), "Axis"));
  f.relate("IFCRELAGGREGATES", wall, '(' + f.element("Layer", f.block(), {0, 0, 0}, "IFCBUILDINGELEMENTPART") + ')');
  f.pierce(wall, f.block({1000, 0, 0}, {1000, 200, 2000}));
  f.pierce(f.element("Placeholder", f.block()), f.block());
  f.element("Room", f.block(), {0, 0, 0}, "IFCSPACE");

  const Reading reading = readBuiltIn(f);
  CHECK(reading.paths() == std::vector<std::string>{"Wall>Layer"});
  CHECK_THAT(volumeOf(reading.part("Layer")), WithinAbs(2, 1e-3));
  CHECK(reading.losses().empty());
  CHECK(reading.log.notDrawn == decltype(ReadLog::notDrawn){{"spaces", 1},
                                                            {"openings", 2},
                                                            {"elements that their own cuts remove", 1},
                                                            {"elements with no surfaces of their own", 1}});
  CHECK(readBuiltIn(f, {.keepSpaces = true}).paths() == std::vector<std::string>{"Room", "Wall>Layer"});
  CHECK(readBuiltIn(f, {.keepOpenings = true}).paths() ==
        std::vector<std::string>{"Placeholder>Opening", "Wall>Layer", "Wall>Opening"});
}

TEST_CASE("an IFC map conversion is recorded, and applied when asked for", "[cad]") {
  IfcFile f;
  f.element("Wall", f.block());
  const std::string system =
      f.add("IFCPROJECTEDCRS('EPSG:25832',$,$,$,$,$,{})", f.add("IFCSIUNIT(*,.LENGTHUNIT.,$,.METRE.)"));
  f.add("IFCMAPCONVERSION({},{},500000.,6000000.,40.,0.,1.,{})", f.context, system,
        GENERATE(as<std::string>(), "0.001", "1.", "$"));
  const Reading local = readBuiltIn(f);
  CHECK(local.log.facts.at("Map system") == "EPSG:25832");
  CHECK(local.log.facts.at("Map rotation (degrees)") == "90");
  CHECK(gapBetween(local.part("Wall").bounds, {{0, 0, 0}, {4, 0.2, 3}}) < 1e-9);
  CHECK(gapBetween(readBuiltIn(f, {.georeference = true}).part("Wall").bounds,
                   {{499999.8, 6000000, 40}, {500000, 6000004, 43}}) < 1e-6);
}

TEST_CASE("IFC 2X3 states its map conversion in a property set", "[cad]") {
  IfcFile f("IFC2X3");
  f.element("Wall", f.block());
  f.add("IFCPROPERTYSET({},$,'ePSet_MapConversion',$,({},{}))", f.guid(),
        f.add("IFCPROPERTYSINGLEVALUE('Eastings',$,IFCLENGTHMEASURE(5.E8),$)"),
        f.add("IFCPROPERTYSINGLEVALUE('Northings',$,IFCLENGTHMEASURE(6.E9),$)"));
  CHECK(readBuiltIn(f, {.georeference = true}).part("Wall").bounds.min == glm::dvec3(5e5, 6e6, 0));
}

TEST_CASE("a damaged IFC element is a named loss, and the rest is read", "[cad]") {
  IfcFile f;
  f.element("Good", f.block());
  f.element("Dangling", "#99999");
  f.element("Past the end", f.add("IFCTRIANGULATEDFACESET({},$,$,((1,2,4)),$)",
                                  f.add("IFCCARTESIANPOINTLIST3D(((0.,0.,0.),(1.,0.,0.),(0.,1.,0.)))")));
  f.element("No size", f.extrusion(f.add("IFCTSHAPEPROFILEDEF(.AREA.,$,$,100.,$,$,$)")));
  f.element("Circular", f.add("IFCBOOLEANRESULT(.DIFFERENCE.,#90000,{})", f.block()));
  const WithoutIfcConvert hidden;
  const Reading reading = readText(replaced(f.text(), "ENDSEC;\nEND", "#90000=IFCCSGSOLID(#90000);\nENDSEC;\nEND"));
  CHECK(reading.paths() == std::vector<std::string>{"Good"});
  CHECK(reading.log.lostParts.size() == 4);
  CHECK_THAT(reading.losses(), Contains("Dangling (0000000000000000000003): ") && Contains("#99999") &&
                                   Contains("an index from 1 to 3") && Contains("contains itself"));
}

TEST_CASE("an IFC shape that doubles at each of 40 levels is a named loss", "[cad]") {
  IfcFile f;
  const auto doubled = [&](std::string inner, const auto& twice) {
    for (int level = 0; level < 40; ++level) inner = twice(inner);
    return inner;
  };
  const std::string line = f.add("IFCPOLYLINE(({},{}))", f.point3({0, 0, 0}), f.point3({1000, 0, 0}));
  std::string item;
  std::string cause = "is repeated too often";
  SECTION("curves") {
    const std::string path = doubled(line, [&](const std::string& curve) {
      return f.add("IFCCOMPOSITECURVE(({0},{0}),.F.)", f.add("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,{})", curve));
    });
    item = f.add("IFCSWEPTDISKSOLID({},20.,$,$,$)", path);
  }
  SECTION("profiles") {
    item = f.extrusion(doubled(f.rectangle({100, 100}), [&](const std::string& profile) {
      return f.add("IFCCOMPOSITEPROFILEDEF(.AREA.,$,({0},{0}),$)", profile);
    }));
  }
  SECTION("solids") {
    item = doubled(f.add("IFCBLOCK({},1.,1.,1.)", f.axes({0, 0, 0})),
                   [&](const std::string& solid) { return f.add("IFCBOOLEANRESULT(.UNION.,{0},{0})", solid); });
  }
  SECTION("sets that hold no surface") {
    item = doubled(line, [&](const std::string& member) { return f.add("IFCGEOMETRICSET(({0},{0}))", member); });
    cause = "is past the limit";
  }
  f.element("Good", f.block());
  f.element("Doubled", item);
  const Reading reading = readBuiltIn(f);
  CHECK(reading.paths() == std::vector<std::string>{"Good"});
  CHECK_THAT(reading.losses(), Contains("Doubled") && Contains(cause));
}

TEST_CASE("an IFC file gives the same part however it was saved", "[cad]") {
  IfcFile f;
  f.element("a; /* b */ it''s", f.block());
  const std::string clean = f.text();
  const std::vector<std::string> forms{replaced(clean, "\n", "\r\n"),
                                       replaced(clean, "\n", ""),
                                       replaced(clean, ",", " , /* it's; */\n"),
                                       "\xEF\xBB\xBF" + clean,
                                       asUtf16(clean),
                                       replaced(replaced(clean, "IFCWALL", "IfcWall"), ".MILLI.", ".milli."),
                                       replaced(clean, "4000.000000", "+4.E+03"),
                                       replaced(clean, "it''s", "it's")};
  for (const std::string& text : forms) {
    CHECK(gapBetween(readText(text).part("a; /* b */ it's").bounds, {{0, 0, 0}, {4, 0.2, 3}}) < 1e-9);
  }
}

TEST_CASE("the escapes in IFC and STEP strings are decoded", "[cad]") {
  const auto [written, meant] = GENERATE(table<std::string, std::string>({{R"(K\X\FCche)", "Küche"},
                                                                          {R"(K\S\|che)", "Küche"},
                                                                          {R"(\PE\\S\P)", "а"},
                                                                          {R"(\S\'1)", "§1"},
                                                                          {R"(\X2\7BA19053\X0\!)", "管道!"},
                                                                          {R"(\X2\D83DDE00\X0\)", "😀"},
                                                                          {R"(\X4\0001F600\X0\)", "😀"},
                                                                          {"\\X2\\00\r\nFC\\X0\\", "ü"},
                                                                          {"K\xFC"
                                                                           "che",
                                                                           "Küche"},
                                                                          {"Küche", "Küche"},
                                                                          {R"(a\\b)", R"(a\b)"},
                                                                          {R"(C:\X2\new\)", R"(C:\X2\new\)"}}));
  IfcFile f;
  f.element(written, f.block());
  CHECK(readText(f.text()).paths() == std::vector{meant});
}

TEST_CASE("an IFC file that is cut short, empty or malformed is refused with the cause", "[cad]") {
  IfcFile f;
  f.element("Wall", f.block());
  const std::string text = f.text();
  for (std::size_t size = 13; size < text.size() - 2; size += 7)
    CHECK_THROWS_WITH(readText(text.substr(0, size)), Contains("cut short"));
  CHECK_THROWS_WITH(readText(""), Contains("empty"));
  CHECK_THROWS_WITH(readText("<?xml?>"), Contains("XML"));
  CHECK_THROWS_WITH(readText(replaced(text, "#2=", "#1=")), Contains("line 9: #1 is defined twice"));
  CHECK_THROWS_WITH(readText(IfcFile().text()), Contains("no surfaces"));
}

TEST_CASE("where IfcConvert is needed and absent, the message says how to get it", "[cad]") {
  IfcFile f;
  f.element("Wall", f.block());
  f.element("Footing", f.tapered());
  const Reading reading = readBuiltIn(f);
  CHECK(reading.paths() == std::vector<std::string>{"Wall"});
  CHECK_THAT(reading.losses(),
             Contains("Footing") && Contains("IFCEXTRUDEDAREASOLIDTAPERED") && Contains("scripts/install-ifcconvert"));
  const WithoutIfcConvert hidden;
  CHECK_THROWS_WITH(readText(replaced(f.text(), "'IFC4'", "'IFC4X3_ADD2'")), Contains("scripts/install-ifcconvert"));
}

TEST_CASE("an IfcConvert that fails costs only the elements that needed it", "[cad]") {
  IfcFile f;
  f.element("Wall", f.block());
  f.element("Footing", f.tapered());
  const Reading reading = readText(f.text(), {.ifcConvert = GENERATE("/bin/false", "/bin/true")});
  CHECK(reading.paths() == std::vector<std::string>{"Wall"});
  CHECK_THAT(reading.losses(), Contains("Footing") && Contains("IfcConvert"));
}

TEST_CASE("IfcConvert makes what the built-in reader cannot, even far from the origin", "[.ifcconvert]") {
  needIfcConvert();
  IfcFile f;
  const glm::dvec3 far(512345678, 6712345432, 0);
  f.element("Wall", f.block());
  f.element("Placed far", f.styled(f.tapered(), "0.4,0.2,0.8"), far);
  f.element("Drawn far", f.tapered(far) + ',' + f.styled(f.block(far, {10, 20, 30}), "0.4,0.2,0.8"));
  const Reading reading = readText(f.text());
  CHECK(reading.losses().empty());
  CHECK(reading.log.facts.at("Elements from IfcConvert") == "2");
  for (const char* name : {"Placed far", "Drawn far"}) {
    CAPTURE(name);
    const auto part = reading.part(name);
    CHECK(gapBetween(part.bounds, {far / 1000.0, far / 1000.0 + 1.0}) < 1e-5);
    CHECK_THAT(volumeOf(part), WithinAbs(7.0 / 12, 1e-4));
    CHECK(part.entry.properties.at("Type") == "IfcWall");
  }
  CHECK(meshOf(reading.part("Placed far")).colour == Colour{102, 51, 204});
}

TEST_CASE("the built-in reader and IfcConvert agree on sweeps and steel profiles", "[.ifcconvert]") {
  needIfcConvert();
  IfcFile f;
  const std::string arc = f.add("IFCTRIMMEDCURVE({},(IFCPARAMETERVALUE(0.)),(IFCPARAMETERVALUE(90.)),.T.,.PARAMETER.)",
                                f.add("IFCCIRCLE({},2000.)", f.flatAxes({0, 0})));
  const std::string wall =
      f.add("IFCSURFACEOFLINEAREXTRUSION({},{},{},1000.)", f.add("IFCARBITRARYOPENPROFILEDEF(.CURVE.,$,{})", arc),
            f.axes({0, 0, 0}), f.direction({0, 0, 1}));
  const std::string section = f.rectangle({300, 100});
  for (const std::string& surface : {wall, f.add("IFCPLANE({})", f.axes({0, 0, 0}))}) {
    f.element(surface,
              f.add("IFCSURFACECURVESWEPTAREASOLID({},{},{},$,$,{})", section, f.axes({0, 0, 0}), arc, surface));
  }
  f.element("Disk", f.add("IFCSWEPTDISKSOLID({},100.,60.,$,$)", arc));
  for (const char* profile :
       {"IFCLSHAPEPROFILEDEF(.AREA.,$,$,200.,100.,10.,8.,4.,$)",
        "IFCUSHAPEPROFILEDEF(.AREA.,$,$,200.,80.,8.,12.,10.,5.,$)",
        "IFCTSHAPEPROFILEDEF(.AREA.,$,$,200.,100.,8.,12.,10.,$,$,$,$)",
        "IFCCSHAPEPROFILEDEF(.AREA.,$,$,200.,80.,4.,20.,3.)",
        "IFCRECTANGLEHOLLOWPROFILEDEF(.AREA.,$,$,200.,100.,8.,8.,16.)",
        "IFCROUNDEDRECTANGLEPROFILEDEF(.AREA.,$,$,200.,100.,30.)", "IFCELLIPSEPROFILEDEF(.AREA.,$,$,200.,100.)",
        "IFCTRAPEZIUMPROFILEDEF(.AREA.,$,$,200.,100.,80.,20.)"}) {
    f.element(profile, f.extrusion(f.add(profile)));
  }
  const ReadOptions fine{.angleDegrees = 5};
  const Reading builtIn = readBuiltIn(f, fine);
  const Reading converted = readText(replaced(f.text(), "'IFC4'", "'IFC4X3_ADD2'"), fine);
  REQUIRE(converted.log.facts.at("Elements from IfcConvert") == "11");
  for (const auto& theirs : converted.sink.parts()) {
    CAPTURE(theirs.entry.name);
    const auto ours = builtIn.part(theirs.entry.name);
    // A sweep ends square to its last chord, which is half a segment off the tangent.
    CHECK(gapBetween(ours.bounds, theirs.bounds) < 0.004);
    CHECK_THAT(volumeOf(ours), WithinRel(volumeOf(theirs), 0.025));
  }
}

TEST_CASE("IFC 4X3 goes to IfcConvert under any of its names, and every element is accounted for", "[.ifcconvert]") {
  needIfcConvert();
  IfcFile f(GENERATE("IFC4X3", "IFC4X3_ADD2"));
  f.element("Sleeper", f.styled(f.block(), "0.,0.2,0.8") + ',' + f.styled(f.block({0, 500, 0}), "1.,0.,0."), {0, 0, 0},
            "IFCTRACKELEMENT");
  f.pierce(f.element("Placeholder", f.block()), f.block());
  f.element("Broken", f.extrusion("$"));
  const Reading reading = readText(f.text(), {.keepOpenings = true});
  CHECK(reading.paths() == std::vector<std::string>{"Placeholder>Opening", "Sleeper"});
  CHECK(reading.log.facts.at("Elements from IfcConvert") == "2");
  const auto sleeper = reading.part("Sleeper");
  CHECK(sleeper.entry.properties.at("Type") == "IfcTrackElement");
  CHECK(std::ranges::count(meshOf(sleeper).triangleColours, Colour{0, 51, 204}) == 12);
  CHECK(gapBetween(sleeper.bounds, {{0, 0, 0}, {4, 0.7, 3}}) < 1e-6);
  CHECK(reading.log.lostParts.size() == 1);
  CHECK_THAT(reading.losses(), Contains("Broken"));
}

}  // namespace
}  // namespace gangway
