find_package(PNG REQUIRED)
find_package(utf8cpp REQUIRED)
pkg_check_modules(LIBZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(UTF8PROC REQUIRED IMPORTED_TARGET libutf8proc)

gangway_library(base . PUBLIC fmt::fmt glm::glm PRIVATE PkgConfig::XXHASH Threads::Threads)
gangway_library(geometry geometry PUBLIC gangway_base PRIVATE hwy::hwy)
gangway_library(text text PUBLIC gangway_geometry PRIVATE nlohmann_json::nlohmann_json PkgConfig::UTF8PROC utf8cpp)
gangway_library(archive archive PUBLIC gangway_base PRIVATE gangway_text PkgConfig::LIBZIP utf8cpp)
gangway_library(image image PUBLIC gangway_base PRIVATE PNG::PNG)
# Tables and files that keep the memory bounded.
gangway_library(spill spill PUBLIC gangway_base)
