# Sets `variable` to the C++ sources in some folders, without the tests, benchmarks and fuzzers beside them.
function(pyrblur_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(FILTER sources EXCLUDE REGEX "(_test|_bench|_fuzz|/testing)\\.cpp$")
  foreach(source IN LISTS sources)
    # With GCC 12, Highway's target pragmas fail to compile without optimisation, so even a debug build optimises the
    # files that use them. Having options of their own also keeps these files out of unity batches.
    file(STRINGS ${source} uses_highway REGEX "^#define HWY_TARGET_INCLUDE")
    if(uses_highway)
      set_source_files_properties(${source} PROPERTIES COMPILE_OPTIONS -O2)
    endif()
  endforeach()
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
