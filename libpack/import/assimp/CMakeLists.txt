find_package(assimp REQUIRED)

gangway_library(import_assimp .
  PUBLIC gangway_store
  PRIVATE gangway_import_job gangway_import_mesh gangway_import_text assimp::assimp)
