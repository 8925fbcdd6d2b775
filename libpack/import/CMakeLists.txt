# Each folder holds readers that share their libraries. Only the gangway-import program links them.
foreach(folder text mesh cad dxf assimp process)
  add_subdirectory(${folder})
endforeach()
