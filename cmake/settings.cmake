if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
# Assertions stay on: they guard our own invariants, and none is in an inner loop.
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)

set(GANGWAY_SANITIZE "" CACHE STRING "address (with undefined behaviour), thread, or fuzzer (address, for libFuzzer)")
if(GANGWAY_SANITIZE)
  set(sanitizers_address address,undefined,float-cast-overflow)
  set(sanitizers_thread thread)
  set(sanitizers_fuzzer ${sanitizers_address},fuzzer-no-link)
  if(NOT DEFINED sanitizers_${GANGWAY_SANITIZE})
    message(FATAL_ERROR "GANGWAY_SANITIZE is '${GANGWAY_SANITIZE}'; use address, thread or fuzzer")
  endif()
  set(CMAKE_CXX_FLAGS_RELEASE
    "-O1 -g1 -fno-omit-frame-pointer -D_GLIBCXX_ASSERTIONS -fsanitize=${sanitizers_${GANGWAY_SANITIZE}}")
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # With a base directory, checkouts in different places share cache entries. The rest admits precompiled headers.
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${PROJECT_SOURCE_DIR}
    CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()

option(GANGWAY_WERROR "Treat compiler warnings as errors" OFF)

# What every target of ours is compiled with. Contraction is off so that a store's bytes, and the
# pixels that the CPU rasteriser covers, are the same on every processor. Any of it may become part of a shared
# library, and is still inlined there.
add_library(gangway_settings INTERFACE)
target_include_directories(gangway_settings INTERFACE ${PROJECT_SOURCE_DIR})
target_compile_options(gangway_settings INTERFACE
  -Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
  -fPIC -fno-semantic-interposition -fmacro-prefix-map=${PROJECT_SOURCE_DIR}/=
  $<$<BOOL:${GANGWAY_WERROR}>:-Werror>)

# gangway_sources(VARIABLE FOLDER...): the .cpp files directly inside each folder.
function(gangway_sources variable)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB found CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# gangway_library(NAME FOLDER... [PUBLIC LIBRARY...] [PRIVATE LIBRARY...]): gangway_NAME, from those folders' files.
function(gangway_library name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "" "PUBLIC;PRIVATE")
  gangway_sources(sources ${given_UNPARSED_ARGUMENTS})
  add_library(gangway_${name} STATIC ${sources})
  target_link_libraries(gangway_${name} PUBLIC gangway_settings ${given_PUBLIC} PRIVATE ${given_PRIVATE})
endfunction()

# gangway_require_symbols(TARGET): a shared library that lacks a symbol fails to link, and not later to load.
function(gangway_require_symbols target)
  # A sanitizer's runtime is in the program.
  if(NOT GANGWAY_SANITIZE)
    target_link_options(${target} PRIVATE LINKER:--no-undefined)
  endif()
endfunction()
