# These talk to `gangway share` over loopback, with a stand-in for the web viewer.
add_test(NAME share COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/share_test.py)
set_tests_properties(share PROPERTIES TIMEOUT 600 ENVIRONMENT GANGWAY=$<TARGET_FILE:gangway>)
