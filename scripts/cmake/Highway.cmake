# With GCC 12, Highway's target pragmas fail to compile without optimisation, so a debug build optimises these too.
set_source_files_properties(
  core/convolve/fft.cpp core/cpu/kernels.cpp core/effects/stops.cpp core/blur/byte_blur.cpp
  core/blur/iir.cpp core/blur/nonfinite.cpp core/pixel/sample_kernels.cpp
  TARGET_DIRECTORY pyrblur_core pyrblur_ops
  PROPERTIES COMPILE_OPTIONS -O2)
