# A folder of readers that share their libraries. Only the gangway-import program links them.
foreach(folder text mesh cad assimp process)
  if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/${folder}/CMakeLists.txt)
    add_subdirectory(${folder})
  endif()
endforeach()
