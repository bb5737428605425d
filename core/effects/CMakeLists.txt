add_library(pyrblur_effects STATIC
  coarse_grid.cpp
  depth_of_field.cpp
  display.cpp
  exposure.cpp
  fill.cpp
  glow.cpp
  layer.cpp
  levels.cpp
  local_laplacian.cpp
  shadow.cpp
  split.cpp
  stops.cpp
  tonemap.cpp
  variable_blur.cpp
  windows.cpp
)
target_link_libraries(pyrblur_effects PUBLIC pyrblur_core)
# Per-pixel loops are left to the compiler's vectoriser, which needs leave to turn branches into selects.
target_compile_options(pyrblur_effects PRIVATE $<$<CONFIG:Release>:-O3> -fno-trapping-math)

pyrblur_benchmark(effects_bench SOURCES effects_bench.cpp LIBRARIES pyrblur_effects pyrblur_testing)
