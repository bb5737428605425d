# Most of a small file's compile time goes to the standard headers, so the larger targets parse them once.
set(standard <algorithm> <array> <cmath> <cstring> <filesystem> <functional> <map> <memory> <mutex> <optional> <span>
             <stdexcept> <string> <variant> <vector>)
foreach(target pyrblur_core pyrblur_ops pyrblur_gpu pyrblur_io pyrblur-direct pyrblur_cli)
  target_precompile_headers(${target} PRIVATE ${standard} <fmt/core.h>)
endforeach()
foreach(target core_test gpu_test cli_test)
  if(TARGET ${target})
    target_precompile_headers(${target} PRIVATE ${standard} <gtest/gtest.h> <rapidcheck/gtest.h>)
  endif()
endforeach()

# With GCC 12, Highway's target pragmas fail to compile without optimisation, so a debug build optimises these too.
set_source_files_properties(
  core/cpu/kernels.cpp core/effects/stops.cpp core/blur/iir.cpp core/blur/nonfinite.cpp core/pixel/sample_kernels.cpp
  TARGET_DIRECTORY pyrblur_core pyrblur_ops
  PROPERTIES SKIP_PRECOMPILE_HEADERS ON COMPILE_OPTIONS -O2)
