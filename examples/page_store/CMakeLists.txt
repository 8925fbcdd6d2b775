cmake_minimum_required(VERSION 3.23)
project(page_store LANGUAGES CXX)

find_package(gangway 1.0 REQUIRED)
add_executable(page_store page_store.cpp)
target_link_libraries(page_store PRIVATE gangway::gangway)
