# Assimp's DXF reader drops MESH entities, nested blocks and rotations, and dxflib has no MESH either.
find_package(utf8cpp REQUIRED)

gangway_sources(sources .)
add_library(gangway_import_dxf STATIC ${sources})
target_link_libraries(gangway_import_dxf PUBLIC gangway_formats PRIVATE gangway_import_mesh gangway_import_text utf8cpp)
