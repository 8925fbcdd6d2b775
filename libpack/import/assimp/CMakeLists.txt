gangway_library(import_assimp .
  PUBLIC gangway_store
  PRIVATE gangway_sources gangway_import_mesh gangway_import_text assimp::assimp)
