#include <fmt/core.h>

#include <catch2/catch.hpp>

#include "libpack/import/assimp/read_assimp.h"
#include "tests/support/recording_sink.h"
#include "tests/support/temporary_folder.h"

namespace gangway {

using namespace packing;

namespace {

using Catch::Contains;

struct Reading {
  void read(Format format, const std::string& contents) {
    const TemporaryFolder scratch;
    readWithAssimp(format, {folder.write("model.bin", contents), scratch.path(), options, sink, log});
  }

  TemporaryFolder folder;
  ReadOptions options;
  RecordingSink sink;
  ReadLog log;
};

void checkBounds(const Box& bounds, const glm::dvec3& min, const glm::dvec3& max) {
  CAPTURE(bounds.min.x, bounds.min.y, bounds.min.z, bounds.max.x, bounds.max.y, bounds.max.z);
  CHECK(glm::distance(bounds.min, min) + glm::distance(bounds.max, max) < 1e-5);
}

/// Two bolts on a skid. Each is a triangle that spans 100 by 200 by 300 mm, and a line.
std::string collada(const std::string& up, const std::string& shading, const std::string& skidX = "1000") {
  return fmt::format(
      R"(<?xml version="1.0"?><COLLADA xmlns="http://www.collada.org/2005/11/COLLADASchema" version="1.4.1">
<asset><unit meter="0.001"/><up_axis>{0}</up_axis></asset>
<library_images><image id="picture"><init_from>two.ppm</init_from></image></library_images>
<library_effects><effect id="e"><profile_COMMON><technique sid="t"><lambert>{1}</lambert></technique></profile_COMMON></effect></library_effects>
<library_materials><material id="m"><instance_effect url="#e"/></material></library_materials>
<library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="pa" count="9">0 0 0 100 0 0 0 200 300</float_array><technique_common>
<accessor source="#pa" count="3" stride="3"><param name="X" type="float"/><param name="Y" type="float"/><param name="Z" type="float"/></accessor>
</technique_common></source>
<source id="uv"><float_array id="ua" count="6">0.3 0.7 0.6 0.7 0.3 0.8</float_array><technique_common>
<accessor source="#ua" count="3" stride="2"><param name="S" type="float"/><param name="T" type="float"/></accessor>
</technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="1" material="s"><input semantic="VERTEX" source="#v" offset="0"/><input semantic="TEXCOORD" source="#uv" offset="0"/><p>0 1 2</p></triangles>
<lines count="1"><input semantic="VERTEX" source="#v" offset="0"/><p>0 1</p></lines>
</mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="scene"><node id="n0" name="Skid"><translate>{2} 0 0</translate>
<node id="n1" name="Bolt ü">{3}</node><node id="n2" name="Bolt 2"><scale>-1 1 1</scale>{3}</node>
</node></visual_scene></library_visual_scenes><scene><instance_visual_scene url="#scene"/></scene></COLLADA>)",
      up, shading, skidX,
      R"(<instance_geometry url="#g"><bind_material><technique_common><instance_material symbol="s" target="#m"/>)"
      "</technique_common></bind_material></instance_geometry>");
}

TEST_CASE_METHOD(Reading, "COLLADA keeps its tree, names, unit, up axis, colour and opacity") {
  const bool zUp = GENERATE(true, false);
  read(Format::kDae, collada(zUp ? "Z_UP" : "Y_UP",
                             "<diffuse><color>1 0.2 0 1</color></diffuse>"
                             "<transparent opaque='A_ONE'><color>1 1 1 "
                             "0.4</color></transparent><transparency><float>1</float></transparency>"));
  const auto parts = sink.parts();
  REQUIRE(parts.size() == 2);
  CHECK(parts[0].entry.name == "Bolt ü");
  CHECK(sink.entries.at(static_cast<std::size_t>(parts[0].entry.parent)).entry.name == "Skid");
  zUp ? checkBounds(parts[1].bounds, {0.9, 0, 0}, {1, 0.2, 0.3})
      : checkBounds(parts[1].bounds, {0.9, -0.3, 0}, {1, 0, 0.2});
  CHECK(parts[0].meshes.at(0).colour == Colour{255, 51, 0, 102});
  CHECK(log.metresPerUnit == 0.001);
  CHECK(log.notDrawn["lines"] == 2);
  CHECK(log.warnings.empty());
}

TEST_CASE_METHOD(Reading, "a texture becomes the colour under each triangle") {
  // One texel wide, red above blue.
  folder.write("two.ppm", std::string("P6 1 2 255\n\xFF\0\0\0\0\xFF", 17));
  read(Format::kDae, collada("Z_UP", "<diffuse><texture texture='picture' texcoord='uv'/></diffuse>"));
  CHECK(sink.parts().at(0).meshes.at(0).triangleColours.at(0) == Colour{255, 0, 0, 255});
  CHECK_THAT(log.warnings.at(0), Contains("texture"));
}

TEST_CASE_METHOD(Reading, "a missing texture and a loss of precision are warned of") {
  read(Format::kDae, collada("Z_UP", "<diffuse><texture texture='picture' texcoord='uv'/></diffuse>", "6700000000"));
  CHECK_THAT(log.warnings.at(0), Contains("two.ppm"));
  CHECK_THAT(log.warnings.at(1), Contains("far from the origin") && Contains("512 mm"));
  CHECK(log.lostParts.empty());
}

TEST_CASE_METHOD(Reading, "what Assimp skips, or rounds out of place, is a loss") {
  const auto [from, to, cause] = GENERATE(table<std::string, std::string, std::string>({
      {"<scale>-1 1 1</scale>", "<translate>6700000001 0 0</translate>", "single precision"},
      {"<scale>-1 1 1</scale>", "<instance_node url='#pump'/>", "pump"},
      {"<scale>-1 1 1</scale>", "<instance_geometry url='#valve'/>", "valve"},
  }));
  std::string text = collada("Z_UP", "");
  read(Format::kDae, text.replace(text.find(from), from.size(), to));
  CHECK(sink.parts().size() == 2);
  REQUIRE(log.lostParts.size() == 1);
  CHECK_THAT(log.lostParts[0].cause, Contains(cause));
}

TEST_CASE_METHOD(Reading, "FBX's NURBS surfaces are a loss, and its curves are not") {
  const bool isSurface = GENERATE(true, false);
  read(Format::kFbx, fmt::format(R"(; FBX 7.4.0 project file
FBXHeaderExtension:  {{
  FBXVersion: 7400
}}
Objects:  {{
  Geometry: 1, "Geometry::", "Mesh" {{
    Vertices: *9 {{
      a: 0,0,0,1,0,0,0,2,3
    }}
    PolygonVertexIndex: *3 {{
      a: 0,1,-3
    }}
  }}
  Model: 2, "Model::Wall", "Mesh" {{
  }}
  Geometry: 3, "Geometry::", "{0}" {{
  }}
  Model: 4, "Model::Roof", "{0}" {{
  }}
}}
Connections:  {{
  C: "OO",2,0
  C: "OO",1,2
  C: "OO",4,0
  C: "OO",3,4
}}
)",
                                 isSurface ? "NurbsSurface" : "NurbsCurve"));
  CHECK(sink.parts().size() == 1);
  CHECK(log.lostParts.size() == (isSurface ? 1 : 0));
}

TEST_CASE_METHOD(Reading, "FBX is turned and scaled by its own settings, and its pivots are not groups") {
  const bool zUp = GENERATE(true, false);
  read(Format::kFbx, fmt::format(R"(; FBX 7.4.0 project file
FBXHeaderExtension:  {{
  FBXVersion: 7400
}}
GlobalSettings:  {{
  Properties70:  {{
    P: "UpAxis", "int", "Integer", "",{}
    P: "FrontAxis", "int", "Integer", "",{}
    P: "FrontAxisSign", "int", "Integer", "",{}
    P: "UnitScaleFactor", "double", "Number", "",30.48
  }}
}}
Objects:  {{
  Geometry: 1, "Geometry::", "Mesh" {{
    Vertices: *9 {{
      a: 0,0,0,1,0,0,0,2,3
    }}
    PolygonVertexIndex: *3 {{
      a: 0,1,-3
    }}
  }}
  Model: 2, "Model::Wall", "Mesh" {{
    Version: 232
    Properties70:  {{
      P: "Lcl Translation", "Lcl Translation", "", "A",10,0,0
      P: "GeometricTranslation", "Vector3D", "Vector", "",1,0,0
      P: "Mark", "KString", "", "U", "W-12"
    }}
  }}
}}
Connections:  {{
  C: "OO",2,0
  C: "OO",1,2
}}
)",
                                 zUp ? 2 : 1, zUp ? 1 : 2, zUp ? -1 : 1));
  REQUIRE(sink.entries.size() == 1);
  CHECK(sink.entries[0].entry.name == "Wall");
  CHECK(sink.entries[0].entry.properties == Properties{{"Mark", "W-12"}});
  const Box feet = zUp ? Box{{11, 0, 0}, {12, 2, 3}} : Box{{11, -3, 0}, {12, 0, 2}};
  checkBounds(sink.entries[0].bounds, feet.min * 0.3048, feet.max * 0.3048);
}

template <class... Values>
std::string packed(Values... values) {
  return (std::string(reinterpret_cast<const char*>(&values), sizeof values) + ...);
}

std::string chunk(std::uint16_t id, const std::string& body) {
  return packed(id, static_cast<std::uint32_t>(body.size() + 6)) + body;
}

TEST_CASE_METHOD(Reading, "3DS and OFF are Z up, in the unit that the user gives") {
  options.metresPerUnit = 0.01;
  SECTION("3DS") {
    using Short = std::uint16_t;
    const std::string vertices = chunk(0x4110, packed(Short{3}, 0.F, 0.F, 0.F, 100.F, 0.F, 0.F, 0.F, 200.F, 300.F));
    const std::string faces = chunk(0x4120, packed(Short{1}, Short{0}, Short{1}, Short{2}, Short{0}));
    read(Format::kThreeDs,
         chunk(0x4D4D, chunk(0x3D3D, chunk(0x4000, std::string("Duct\0", 5) + chunk(0x4100, vertices + faces)))));
    CHECK(sink.parts().at(0).entry.name == "Duct");
    CHECK(sink.parts().at(0).meshes.at(0).normals.empty());
  }
  SECTION("OFF") {
    read(Format::kOff, "OFF\n3 1 0\n0 0 0\n100 0 0\n0 200 300\n3 0 1 2\n");
    CHECK(sink.parts().at(0).entry.name == "model");
  }
  checkBounds(sink.parts().at(0).bounds, {0, 0, 0}, {1, 2, 3});
}

TEST_CASE_METHOD(Reading, "what Assimp refuses is an error that names the file") {
  CHECK_THROWS_WITH(read(Format::kDae, collada("Z_UP", "").substr(0, 700)),
                    Contains("model.bin: it cannot be read as COLLADA"));
}

}  // namespace
}  // namespace gangway
