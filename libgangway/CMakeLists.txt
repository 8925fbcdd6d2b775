# libgangway.so, which is include/gangway/gangway.h over our own libraries. It shows none of their symbols.

gangway_sources(sources .)
add_library(gangway_library SHARED ${sources})
add_library(gangway::gangway ALIAS gangway_library)

target_sources(gangway_library PUBLIC FILE_SET HEADERS BASE_DIRS ../include FILES ../include/gangway/gangway.h)
target_compile_features(gangway_library INTERFACE cxx_std_17)
set_source_files_properties(store.cpp PROPERTIES COMPILE_DEFINITIONS GANGWAY_VERSION="${PROJECT_VERSION}")
target_link_libraries(gangway_library PRIVATE gangway_documents gangway_frame)

set(exports ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_link_options(gangway_library PRIVATE LINKER:--version-script=${exports},--as-needed)
gangway_require_symbols(gangway_library)
set_target_properties(gangway_library PROPERTIES
  VISIBILITY_INLINES_HIDDEN ON OUTPUT_NAME gangway EXPORT_NAME gangway VERSION ${PROJECT_VERSION} SOVERSION 1
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/lib LINK_DEPENDS ${exports})
