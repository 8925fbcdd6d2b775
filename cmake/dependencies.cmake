# Libraries that several folders use. A library that one folder alone uses is found there.
find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(hwy REQUIRED)
find_package(meshoptimizer REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(TBB REQUIRED)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

# Embree 3 or 4, for cmake/compat/embree.h.
find_package(embree REQUIRED)
add_library(gangway_embree INTERFACE)
target_link_libraries(gangway_embree INTERFACE embree)
