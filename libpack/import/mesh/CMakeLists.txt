find_package(EXPAT REQUIRED)
find_package(simdjson REQUIRED)
pkg_check_modules(DRACO REQUIRED IMPORTED_TARGET draco)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(WEBP REQUIRED IMPORTED_TARGET libwebp)
# Only GLU's polygon tessellator is used. Taken from the static library, it brings no OpenGL with it.
find_library(GLU_TESSELLATOR NAMES libGLU.a GLU REQUIRED)

gangway_library(import_mesh common gltf obj ply stl three_mf vrml
  PUBLIC gangway_store
  PRIVATE gangway_archive gangway_import_text gangway_spill EXPAT::EXPAT meshoptimizer::meshoptimizer simdjson::simdjson ${GLU_TESSELLATOR}
          PkgConfig::DRACO PkgConfig::STB PkgConfig::WEBP)
