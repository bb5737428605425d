find_package(hwy REQUIRED)

add_library(pyrblur_core STATIC
  image.cpp
  parallel.cpp
  rows.cpp
)
target_link_libraries(pyrblur_core PUBLIC TBB::tbb fmt::fmt hwy::hwy)

add_subdirectory(effects)
