gangway_library(share http . PUBLIC gangway_net gangway_publish PRIVATE ZLIB::ZLIB)
