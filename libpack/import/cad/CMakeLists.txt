# An index of STEP and IFC text. The job uses it to find assemblies that span files, so it links no CAD library.
gangway_sources(sources part21)
add_library(gangway_step_references STATIC ${sources} step_references.cpp)
find_package(utf8cpp REQUIRED)
target_link_libraries(gangway_step_references PUBLIC gangway_formats PRIVATE gangway_import_text utf8cpp)
