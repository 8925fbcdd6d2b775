add_library(gangway_faulty_disk MODULE faulty_disk/faulty_disk.cpp)
target_link_libraries(gangway_faulty_disk PRIVATE gangway_settings ${CMAKE_DL_LIBS})

gangway_test(fault_tests gangway_bcf nlohmann_json::nlohmann_json)
target_compile_definitions(fault_tests PRIVATE GANGWAY_FAULTY_DISK="$<TARGET_FILE:gangway_faulty_disk>")
add_dependencies(fault_tests gangway gangway_faulty_disk)
