gangway_library(base . PUBLIC fmt::fmt glm::glm PRIVATE PkgConfig::XXHASH Threads::Threads)
gangway_library(geometry geometry PUBLIC gangway_base PRIVATE hwy::hwy)
gangway_library(text text PUBLIC gangway_geometry PRIVATE nlohmann_json::nlohmann_json PkgConfig::UTF8PROC utf8cpp)
gangway_library(archive archive PUBLIC gangway_base PRIVATE gangway_text PkgConfig::LIBZIP utf8cpp)
gangway_library(image image PUBLIC gangway_base PRIVATE PNG::PNG)
# Tables and files that keep the memory bounded.
gangway_library(spill spill PUBLIC gangway_base)
