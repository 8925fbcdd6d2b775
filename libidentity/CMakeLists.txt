gangway_library(identity . PUBLIC gangway_documents)
