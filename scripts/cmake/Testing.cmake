# Helpers that do nothing unless PYRBLUR_TESTS is on.

if(PYRBLUR_TESTS)
  enable_testing()
  find_package(GTest REQUIRED)
  find_package(rapidcheck REQUIRED)
  find_package(benchmark REQUIRED)
  # Debian's interpreter, because the tests import Debian's NumPy, SciPy and OpenImageIO.
  find_program(PYRBLUR_PYTHON python3 HINTS /usr/bin REQUIRED)
endif()

# A GoogleTest program. RapidCheck is seeded, so a failure repeats.
function(pyrblur_unit_test name)
  if(NOT PYRBLUR_TESTS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main rapidcheck)
  # Optimising GoogleTest's macros takes longer than it saves.
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES ENVIRONMENT "RC_PARAMS=seed=2009")
endfunction()

# Runs each pytest file in some folders against the real binary.
function(pyrblur_binary_tests)
  if(NOT PYRBLUR_TESTS)
    return()
  endif()
  list(TRANSFORM ARGN APPEND /*_test.py OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE names RELATIVE ${PROJECT_SOURCE_DIR} CONFIGURE_DEPENDS ${patterns})
  # This file needs builds of its own, which scripts/test-builds makes.
  list(REMOVE_ITEM names scripts/builds_test.py)
  if(NOT PYRBLUR_HAS_EGL)
    list(REMOVE_ITEM names cli/backends_test.py)
  endif()
  foreach(name ${names})
    add_test(NAME ${name} COMMAND ${PYRBLUR_PYTHON} -B -m pytest -q -p no:cacheprovider ${name}
             WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT "PYRBLUR=${PROJECT_BINARY_DIR}/pyrblur")
  endforeach()
endfunction()

# A Google Benchmark program, built only when asked for by name.
function(pyrblur_benchmark name)
  if(NOT PYRBLUR_TESTS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(${name} EXCLUDE_FROM_ALL ${ARG_SOURCES})
  target_link_libraries(${name} PRIVATE ${ARG_LIBRARIES} benchmark::benchmark)
endfunction()
