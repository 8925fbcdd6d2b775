gangway_library(import_mesh common gltf obj ply stl three_mf vrml
  PUBLIC gangway_store
  PRIVATE gangway_archive gangway_import_text gangway_spill EXPAT::EXPAT meshoptimizer::meshoptimizer simdjson::simdjson gangway_polygon
          ${DRACO_LIBRARY} PkgConfig::STB PkgConfig::WEBP)
