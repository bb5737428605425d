find_package(hwy REQUIRED)

add_library(pyrblur_core STATIC
  blur.cpp
  analysis/response.cpp
  footprint.cpp
  image.cpp
  orientation.cpp
  parallel.cpp
  rows.cpp
  cpu/cpu_backend.cpp
  cpu/kernels.cpp
  cpu/row_filter.cpp
  cpu/schedule.cpp
  cpu/tile.cpp
  methods/diffusion.cpp
  methods/iir.cpp
  methods/latlong.cpp
  methods/level_blend.cpp
  methods/nonfinite.cpp
  methods/polar_cap.cpp
  methods/strips.cpp
  methods/volume.cpp
  pixel/convert.cpp
  pixel/curve.cpp
  pixel/sample_kernels.cpp
  pixel/tables.cpp
  plan/axis.cpp
  plan/disc.cpp
  plan/filters.cpp
  plan/gaussian.cpp
  plan/kernel.cpp
  plan/paper.cpp
  plan/spline.cpp
  plan/stencil.cpp
)
target_link_libraries(pyrblur_core PUBLIC TBB::tbb fmt::fmt hwy::hwy)
# Machines that stop at SSSE3 are too few to pay for a target of their own.
target_compile_definitions(pyrblur_core PUBLIC HWY_DISABLED_TARGETS=HWY_SSSE3)

if(PYRBLUR_TESTS)
  add_library(pyrblur_testing STATIC testing.cpp)
  target_link_libraries(pyrblur_testing PUBLIC pyrblur_core)
endif()

pyrblur_unit_test(core_test LIBRARIES pyrblur_testing SOURCES
  analysis/response_test.cpp
  cpu/kernels_test.cpp
  methods/methods_test.cpp
  pixel/convert_test.cpp
  plan/gaussian_test.cpp
  plan/paper_test.cpp
)
pyrblur_benchmark(blur_bench LIBRARIES pyrblur_testing SOURCES blur_bench.cpp)

add_subdirectory(effects)
