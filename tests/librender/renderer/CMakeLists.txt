gangway_test(frame_tests gangway_parts gangway_render gangway_glad hwy::hwy)
