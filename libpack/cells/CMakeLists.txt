gangway_library(cells . placing casting making
  PUBLIC gangway_documents gangway_embree gangway_job
  PRIVATE meshoptimizer::meshoptimizer PkgConfig::QHULL ${RECAST_LIBRARY} ${SQUISH_LIBRARY} TBB::tbb)
