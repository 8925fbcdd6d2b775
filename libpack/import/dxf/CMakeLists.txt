# Assimp's DXF reader drops MESH entities, nested blocks and rotations, and dxflib has no MESH either.
gangway_library(import_dxf . PUBLIC gangway_store PRIVATE gangway_import_mesh gangway_import_text gangway_polygon)
