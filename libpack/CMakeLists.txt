# From the triangles of sources to a store.
gangway_library(build mesh partition cluster hlod hierarchy share spooling merge assemble
  PUBLIC gangway_decoding gangway_store gangway_spill gangway_work
  PRIVATE meshoptimizer::meshoptimizer nanoflann::nanoflann TBB::tbb)

# Finding sources, reading them and running the whole job.
foreach(folder import job cells)
  add_subdirectory(${folder})
endforeach()

# A store as a web site.
gangway_library(publish publish PUBLIC gangway_job PRIVATE gangway_text nlohmann_json::nlohmann_json)
