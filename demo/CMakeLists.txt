gangway_library(demo . kit plant PUBLIC gangway_documents PRIVATE gangway_gltf)
