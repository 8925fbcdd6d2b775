gangway_library(demo . kit plant PUBLIC gangway_documents PRIVATE nlohmann_json::nlohmann_json)
