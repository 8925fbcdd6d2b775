gangway_library(job work find supervise earlier .
  PUBLIC gangway_build gangway_identity gangway_process
  PRIVATE gangway_archive gangway_text gangway_import_job gangway_import_text gangway_step_references
          nlohmann_json::nlohmann_json TBB::tbb tomlplusplus::tomlplusplus)
add_dependencies(gangway_job gangway-import)
