pkg_check_modules(QHULL REQUIRED IMPORTED_TARGET qhull_r)
find_library(RECAST_LIBRARY Recast REQUIRED)
find_library(SQUISH_LIBRARY squish REQUIRED)

gangway_library(cells . placing casting making
  PUBLIC gangway_documents gangway_embree gangway_job
  PRIVATE meshoptimizer::meshoptimizer PkgConfig::QHULL ${RECAST_LIBRARY} ${SQUISH_LIBRARY} TBB::tbb)
