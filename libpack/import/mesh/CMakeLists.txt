find_package(EXPAT REQUIRED)
find_package(simdjson REQUIRED)
pkg_check_modules(DRACO REQUIRED IMPORTED_TARGET draco)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(WEBP REQUIRED IMPORTED_TARGET libwebp)
# Only GLU's polygon tessellator is used. Taken from the static library, it brings no OpenGL with it.
find_library(GLU_TESSELLATOR NAMES libGLU.a GLU REQUIRED)

gangway_sources(sources common gltf obj ply stl three_mf vrml)
add_library(gangway_import_mesh STATIC ${sources})
target_link_libraries(gangway_import_mesh
  PUBLIC gangway_formats
  PRIVATE gangway_import_text gangway_spill EXPAT::EXPAT meshoptimizer::meshoptimizer simdjson::simdjson ${GLU_TESSELLATOR}
          PkgConfig::DRACO PkgConfig::STB PkgConfig::WEBP)
