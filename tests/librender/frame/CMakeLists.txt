gangway_test(frame_tests gangway_render hwy::hwy)
