# The engine.
pyrblur_sources(sources . image engine engine/cpu engine/plan)
add_library(pyrblur_core STATIC ${sources})
target_link_libraries(pyrblur_core PUBLIC pyrblur_uses::tbb pyrblur_uses::fmt)
# Only Highway's headers are used: see dispatch.h.
target_include_directories(pyrblur_core SYSTEM PUBLIC ${pyrblur_hwy_INCLUDE_DIRS})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|i.86")
  # Machines that stop at SSSE3 are too few to pay for a target of their own.
  target_compile_definitions(pyrblur_core PUBLIC HWY_DISABLED_TARGETS=HWY_SSSE3)
else()
  target_compile_definitions(pyrblur_core PUBLIC HWY_COMPILE_ONLY_STATIC)
endif()

# Every folder under ops/ is a family of operations, with its algorithms.
file(GLOB families CONFIGURE_DEPENDS ops/*/*.cpp)
list(TRANSFORM families REPLACE "/[^/]*$" "")
list(REMOVE_DUPLICATES families)
pyrblur_sources(sources analysis graph ops ${families})
# Each file NAME_operation.cpp defines make_NAME(), and the registry lists those functions.
set(operations ${sources})
list(FILTER operations INCLUDE REGEX "_operation\\.cpp$")
list(TRANSFORM operations REPLACE "^.*/(.*)_operation\\.cpp$" "\\1")
set(declarations "")
set(entries "")
foreach(name IN LISTS operations)
  string(APPEND declarations "std::unique_ptr<Operation> make_${name}();\n")
  string(APPEND entries "{\"${name}\", make_${name}}, ")
endforeach()
configure_file(ops/registry.cpp.in registry.cpp @ONLY)
add_library(pyrblur_ops STATIC ${sources} ${CMAKE_CURRENT_BINARY_DIR}/registry.cpp)
target_link_libraries(pyrblur_ops PUBLIC pyrblur_core)
# Per-pixel loops are left to the compiler's vectoriser, which needs leave to turn branches into selects.
target_compile_options(pyrblur_ops PRIVATE $<$<CONFIG:Release>:-O3> -fno-trapping-math)

if(PYRBLUR_TESTS)
  add_library(pyrblur_testing STATIC testing.cpp)
  target_link_libraries(pyrblur_testing PUBLIC pyrblur_ops)
endif()

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cpp)
list(FILTER tests EXCLUDE REGEX "^${CMAKE_CURRENT_SOURCE_DIR}/(api|io)/")
pyrblur_unit_test(core_test LIBRARIES pyrblur_ops pyrblur_testing SOURCES ${tests})
pyrblur_benchmark(blur_bench LIBRARIES pyrblur_ops pyrblur_testing SOURCES ops/blur/blur_bench.cpp)
pyrblur_benchmark(ops_bench LIBRARIES pyrblur_ops pyrblur_testing SOURCES ops/ops_bench.cpp)
