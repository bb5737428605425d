# Sets `variable` to the C++ sources in some folders, without the tests, benchmarks and fuzzers beside them.
function(pyrblur_sources variable)
  list(TRANSFORM ARGN APPEND /*.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  list(FILTER sources EXCLUDE REGEX "(_test|_bench|_fuzz|/testing)\\.cpp$")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()
