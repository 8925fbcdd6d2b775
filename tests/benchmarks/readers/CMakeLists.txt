# A benchmark, not a test: build it by name. docs/mesh-formats.md has the method and the figures.
find_package(assimp REQUIRED)

gangway_sources(sources .)
add_executable(benchmark-readers EXCLUDE_FROM_ALL ${sources})
target_link_libraries(benchmark-readers PRIVATE gangway_import_mesh assimp::assimp)
