gangway_test(raster_tests gangway_raster gangway_parts hwy::hwy TBB::tbb)
