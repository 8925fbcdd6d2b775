#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "tests/end_to_end/views/project.h"

namespace gangway {
namespace {

namespace fs = std::filesystem;
using Catch::Matchers::Contains;

/// A STEP assembly, Frame, with a triangular Bolt for each number. Bolt:N is at x = 2N.
std::string frameStep(const std::vector<int>& bolts) {
  std::string text =
      "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\n"
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\n"
      "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT_DEFINITION_CONTEXT('',#1,'design');\n"
      "#4=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));\n"
      "#5=(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((#4)) REPRESENTATION_CONTEXT('',''));\n"
      "#6=CARTESIAN_POINT('',(0.,0.,0.));#7=CARTESIAN_POINT('',(1.,0.,0.));#8=CARTESIAN_POINT('',(0.,1.,0.));\n"
      "#9=AXIS2_PLACEMENT_3D('',#6,$,$);#10=PLANE('',#9);#11=POLY_LOOP('',(#6,#7,#8));\n"
      "#12=FACE_OUTER_BOUND('',#11,.T.);#13=FACE_SURFACE('',(#12),#10,.T.);#14=OPEN_SHELL('',(#13));\n"
      "#15=SHELL_BASED_SURFACE_MODEL('',(#14));#20=MANIFOLD_SURFACE_SHAPE_REPRESENTATION('',(#9,#15),#5);\n";
  std::string places = "#9";
  for (const int bolt : bolts) {
    places += fmt::format(",#{}02", bolt);
    text += fmt::format(
        "#{0}01=CARTESIAN_POINT('',({1}.,0.,0.));#{0}02=AXIS2_PLACEMENT_3D('',#{0}01,$,$);\n"
        "#{0}03=NEXT_ASSEMBLY_USAGE_OCCURRENCE('Bolt:{0}','Bolt:{0}','',#33,#23,$);\n"
        "#{0}04=ITEM_DEFINED_TRANSFORMATION('','',#9,#{0}02);#{0}05=(REPRESENTATION_RELATIONSHIP('','',#20,#30) "
        "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{0}04) SHAPE_REPRESENTATION_RELATIONSHIP());\n"
        "#{0}06=PRODUCT_DEFINITION_SHAPE('','',#{0}03);#{0}07=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{0}05,#{0}06);\n",
        bolt, 2 * bolt);
  }
  text += "#30=SHAPE_REPRESENTATION('',(" + places + "),#5);\n";
  for (const auto& [tens, name] : {std::pair{2, "Bolt"}, {3, "Frame"}}) {
    text += fmt::format(
        "#{0}1=PRODUCT('{1}','{1}','',(#2));#{0}2=PRODUCT_DEFINITION_FORMATION('','',#{0}1);\n"
        "#{0}3=PRODUCT_DEFINITION('design','',#{0}2,#3);#{0}4=PRODUCT_DEFINITION_SHAPE('','',#{0}3);\n"
        "#{0}5=SHAPE_DEFINITION_REPRESENTATION(#{0}4,#{0}0);\n",
        tens, name);
  }
  return text + "ENDSEC;END-ISO-10303-21;\n";
}

std::string pictureOf(const Project& project, Words flags) {
  flags.insert(flags.end(), {"--out", project / "out", "--size", "160x100"});
  REQUIRE(project.run("render", flags).status == 0);
  return contentsOf(project / "out/frame-0000.png");
}

TEST_CASE("a view that hid Bolt:2 still does when Bolt:1 is deleted, and says so when Bolt:2 is") {
  Project project;
  project.pack({{"frame.step", frameStep({1, 2, 3})}});
  project.writeView({{"hidden", Json::array({project.refTo("Bolt", 1)})}});
  project.pack({{"frame.step", frameStep({2, 3})}});
  CHECK(project.listed()["gone"].empty());
  const std::string camera = project.write("camera.json", kCameraJson);
  const std::string picture = pictureOf(project, {"--view", "v"});
  CHECK(bool{picture == pictureOf(project, {"--path", camera, "--hide", "Instance=Bolt:2"})});
  CHECK(bool{picture != pictureOf(project, {"--path", camera, "--hide", "Instance=Bolt:3"})});

  project.pack({{"frame.step", frameStep({1, 3})}});
  CHECK(project.listed()["gone"] == Json::array({"frame.step/Frame/Bolt"}));
  CHECK(project.listed()["parts"] == 2);
}

TEST_CASE("a renamed source is one line of diff, and views hold") {
  const std::string horns = cubeObj("horn", 0) + cubeObj("horn", 2) + cubeObj("lamp", 4);
  // Its one part is called after the file.
  const std::string plate = "v 0 9 0\nv 1 9 0\nv 0 9 1\nf 1 2 3\n";
  Project project;
  project.pack({{"tele.obj", horns}, {"plate.obj", plate}});
  fs::copy_file(project.store(), project / "old.gway");
  Json except = project.refTo("horn", 1);
  except["except"] = true;
  project.writeView({{"hidden", Json::array({{{"source", "tele.obj"}}, except, project.refTo("plate")})}});
  const auto changes = [&] {
    const Outcome outcome = runGangway({"diff", project / "old.gway", project.store(), "--json"});
    REQUIRE(outcome.status == 0);
    return outcome.out;
  };

  project.pack({{"tele_revB.obj", horns}, {"sheet.obj", plate}});
  CHECK_THAT(changes(), Contains(R"("source":"tele_revB.obj","status":"renamed","old_source":"tele.obj")") &&
                            Contains(R"("old_source":"plate.obj")") && !Contains(R"("kind":"part")"));
  CHECK(project.listed()["gone"].empty());
  CHECK(project.listed()["parts"] == 1);

  project.pack({{"tele_revC.obj", cubeObj("horn", 2) + cubeObj("lamp", 4) + cubeObj("mast", 8)}, {"sheet.obj", plate}});
  CHECK_THAT(changes(),
             Contains(R"({"kind":"total","counts":{"added":1,"removed":1,)") && Contains(R"("unchanged":3})"));
  CHECK(project.listed()["gone"].empty());
  CHECK(project.listed()["parts"] == 1);
}

TEST_CASE("evidence is added once, by merge and on request too, and never fails a pack") {
  const std::string three = cubeObj("bolt", 0) + cubeObj("nut", 9) + cubeObj("bolt", 2);
  Project project;
  project.pack({{"a.obj", three}});
  const Outcome nothing = project.run("views", {"--add-evidence"});
  CHECK((nothing.status == 0 && nothing.out.empty() && nothing.err.empty() && !fs::exists(project.views())));

  project.writeView(Json::object());
  const std::string plain = contentsOf(project.views());
  project.pack({{"a.obj", three}});
  CHECK(contentsOf(project.views()) == plain);

  project.writeView({{"hidden", Json::array({project.refTo("nut")})}});
  const std::string older = contentsOf(project.views());
  SECTION("on request") {
    fs::permissions(project.views(), fs::perms(0664));
    CHECK(project.run("views", {"--add-evidence"}).status == 0);
    const std::string newer = contentsOf(project.views());
    CHECK(Json::parse(newer)["version"] == 2);
    CHECK(fs::status(project.views()).permissions() == fs::perms(0664));
    CHECK(project.run("views", {"--add-evidence"}).out.empty());
    CHECK(contentsOf(project.views()) == newer);
    CHECK(project.lines("views", {"--history"}).empty());
  }
  SECTION("by merge") {
    project.pack({{"b.obj", three}}, "shard.gway");
    REQUIRE(runGangway({"merge", project / "shard.gway", "-o", project.store()}).status == 0);
    CHECK(project.listed()["parts"] == 2);
  }
  SECTION("a faulty or read-only file") {
    const std::string contents = older + GENERATE("", "}");
    project.write(project.views(), contents);
    fs::permissions(project.views(), fs::perms(0444));
    CHECK_THAT(project.pack({{"a.obj", three + cubeObj("pin", 5)}}).err, Contains("p.gway.views.json"));
    CHECK(contentsOf(project.views()) == contents);
  }
}

TEST_CASE("an older reference that has lost its part takes no later namesake, and casts doubt on its fellows") {
  Project project;
  project.pack({{"frame.step", frameStep({1, 2, 3})}});
  project.writeView({{"hidden", Json::array({project.refTo("Bolt", 1), project.refTo("Bolt", 2)})}});
  project.pack({{"frame.step", frameStep({2, 3})}}, "other.gway");
  fs::rename(project / "other.gway", project.store());
  CHECK(project.listed()["gone"].size() == 2);
  CHECK(project.listed()["in_doubt"].size() == 1);
  CHECK_THAT(project.run("views").out, Contains("in doubt: frame.step/Frame/Bolt"));

  project.pack({{"frame.step", frameStep({2, 3, 4})}});
  CHECK(project.listed()["in_doubt"].size() == 2);
  CHECK(project.listed()["parts"] == 3);
}

}  // namespace
}  // namespace gangway
