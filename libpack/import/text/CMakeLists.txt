gangway_library(import_text . PUBLIC gangway_decoding gangway_store PRIVATE gangway_archive utf8cpp)
