gangway_test(frame_tests gangway_render gangway_glad hwy::hwy)
