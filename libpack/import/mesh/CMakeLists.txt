find_package(simdjson REQUIRED)
pkg_check_modules(DRACO REQUIRED IMPORTED_TARGET draco)
pkg_check_modules(STB REQUIRED IMPORTED_TARGET stb)
pkg_check_modules(WEBP REQUIRED IMPORTED_TARGET libwebp)

gangway_sources(sources common gltf)
add_library(gangway_import_mesh STATIC ${sources})
target_link_libraries(gangway_import_mesh
  PUBLIC gangway_formats
  PRIVATE gangway_import_text meshoptimizer::meshoptimizer simdjson::simdjson
          PkgConfig::DRACO PkgConfig::STB PkgConfig::WEBP)
