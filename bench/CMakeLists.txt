# The scenes, judges and peers of bench/measure. None is built by default, and none uses gangway's own code.
pkg_check_modules(OSG QUIET IMPORTED_TARGET openscenegraph-osgViewer gl)

add_custom_target(bench_tools)

# gangway_bench_tool(NAME SOURCE... LIBRARIES LIBRARY...): a program in the build's bench folder.
function(gangway_bench_tool name)
  cmake_parse_arguments(PARSE_ARGV 1 tool "" "" LIBRARIES)
  add_executable(${name} ${tool_UNPARSED_ARGUMENTS})
  target_link_libraries(${name} PRIVATE gangway_settings fmt::fmt ${tool_LIBRARIES})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
  add_dependencies(bench_tools ${name})
endfunction()

add_library(bench_scenes STATIC scenes/glb_writer.cpp scenes/mesh.cpp)
target_link_libraries(bench_scenes PUBLIC gangway_settings glm::glm nlohmann_json::nlohmann_json)

gangway_sources(sources common)
add_library(bench_common STATIC ${sources})
target_link_libraries(bench_common
  PUBLIC gangway_settings gangway_embree assimp::assimp glm::glm
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json)

gangway_sources(sources scenes/plant)
gangway_bench_tool(plantgen ${sources} LIBRARIES bench_scenes)
gangway_bench_tool(terraingen scenes/terraingen.cpp LIBRARIES bench_scenes)
gangway_bench_tool(refcast judges/refcast.cpp judges/depth_image.cpp LIBRARIES bench_common TBB::tbb)
gangway_bench_tool(compare-frames judges/compare_frames.cpp LIBRARIES PNG::PNG)
gangway_bench_tool(raywalk peers/raywalk.cpp LIBRARIES bench_common TBB::tbb)
gangway_bench_tool(assimpread peers/assimpread.cpp LIBRARIES bench_common)
# Only `scripts/install-deps --measure` installs OpenSceneGraph.
if(OSG_FOUND)
  gangway_bench_tool(osgwalk peers/osgwalk.cpp LIBRARIES bench_common PkgConfig::OSG)
endif()
