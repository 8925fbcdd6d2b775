gangway_test(raster_tests gangway_raster hwy::hwy)
