gangway_library(page . PUBLIC gangway_store)
