gangway_library(base . PUBLIC fmt::fmt glm::glm PRIVATE PkgConfig::XXHASH Threads::Threads)
gangway_library(geometry geometry PUBLIC gangway_base PRIVATE hwy::hwy)
gangway_library(text text PRIVATE gangway_base PkgConfig::UTF8PROC)
gangway_library(decoding text/decoding PUBLIC gangway_text PRIVATE gangway_base utf8cpp)
gangway_library(json json PUBLIC gangway_geometry PRIVATE gangway_decoding nlohmann_json::nlohmann_json)
gangway_library(archive archive PUBLIC gangway_base gangway_decoding PRIVATE PkgConfig::LIBARCHIVE ZLIB::ZLIB)
gangway_library(image image PUBLIC gangway_base PRIVATE PNG::PNG)
# Tables and files that keep the memory bounded.
gangway_library(spill spill PUBLIC gangway_base)
