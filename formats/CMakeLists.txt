pkg_check_modules(LZ4 REQUIRED IMPORTED_TARGET liblz4)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(PUGIXML REQUIRED IMPORTED_TARGET pugixml)
find_package(utf8cpp REQUIRED)

gangway_sources(sources .)
add_library(gangway_formats STATIC ${sources})
target_link_libraries(gangway_formats
  PUBLIC gangway_settings fmt::fmt glm::glm
  PRIVATE meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json PkgConfig::LZ4 PkgConfig::XXHASH
          PkgConfig::LIBZIP PkgConfig::PUGIXML utf8cpp)
