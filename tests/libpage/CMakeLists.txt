gangway_test(page_tests gangway_page)
