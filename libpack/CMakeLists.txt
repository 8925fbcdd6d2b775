find_package(nanoflann REQUIRED)

# Tables and files that keep the memory bounded.
gangway_sources(sources spill)
add_library(gangway_spill STATIC ${sources})
target_link_libraries(gangway_spill PUBLIC gangway_formats)

# From spooled sources to a store.
gangway_sources(sources partition share cluster hierarchy hlod merge verify)
add_library(gangway_build STATIC ${sources} build_store.cpp bulk.cpp copy_store.cpp)
target_link_libraries(gangway_build
  PUBLIC gangway_formats gangway_spill
  PRIVATE hwy::hwy meshoptimizer::meshoptimizer nanoflann::nanoflann TBB::tbb)

# Finding sources, reading them and running the whole job.
foreach(folder import job cells export demo diff)
  add_subdirectory(${folder})
endforeach()
