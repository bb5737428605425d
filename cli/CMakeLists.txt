pyrblur_sources(sources . args batch commands system)
list(FILTER sources EXCLUDE REGEX /main.cpp$)
add_library(pyrblur_cli STATIC ${sources})
target_link_libraries(pyrblur_cli
  PUBLIC pyrblur_io pyrblur_gpu pyrblur_ops Threads::Threads
  PRIVATE pyrblur_uses::cli11 pyrblur_uses::json pyrblur_uses::spdlog)

add_subdirectory(help)

add_executable(pyrblur main.cpp)
target_link_libraries(pyrblur PRIVATE pyrblur_help)
# Building this one target is enough to run the program and to install it.
get_property(modules GLOBAL PROPERTY pyrblur_modules)
add_dependencies(pyrblur pyrblur_manual ${modules})
install(TARGETS pyrblur)

file(GLOB_RECURSE tests CONFIGURE_DEPENDS *_test.cpp)
pyrblur_unit_test(cli_test SOURCES ${tests} LIBRARIES pyrblur_cli)

# scripts/fuzz builds these with clang. Compiling them here too keeps them in step with the parsers.
if(PYRBLUR_TESTS)
  file(GLOB targets CONFIGURE_DEPENDS fuzz/*.cpp)
  add_library(pyrblur_fuzz_targets OBJECT ${targets})
  # They all define the same function.
  set_target_properties(pyrblur_fuzz_targets PROPERTIES UNITY_BUILD OFF)
  target_compile_options(pyrblur_fuzz_targets PRIVATE -O0)
endif()
