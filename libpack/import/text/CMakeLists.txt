gangway_library(import_text . PUBLIC gangway_store PRIVATE utf8cpp)
