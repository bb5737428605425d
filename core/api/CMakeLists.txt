# The library that other programs link, as pyrblur::pyrblur.
add_library(pyrblur_library SHARED arguments.cpp chain.cpp pyrblur.cpp)
add_library(pyrblur::pyrblur ALIAS pyrblur_library)
target_link_libraries(pyrblur_library PRIVATE pyrblur_ops pyrblur_library_backends)
target_compile_features(pyrblur_library INTERFACE cxx_std_14)
target_include_directories(pyrblur_library INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
set_target_properties(pyrblur_library PROPERTIES
  OUTPUT_NAME pyrblur EXPORT_NAME pyrblur VERSION ${PROJECT_VERSION} SOVERSION 0)

if(PYRBLUR_INSTALL_LIBRARY)
  include(CMakePackageConfigHelpers)
  set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pyrblur)
  write_basic_package_version_file(pyrblurConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
  install(TARGETS pyrblur_library EXPORT pyrblurConfig INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(DIRECTORY include/pyrblur TYPE INCLUDE)
  install(EXPORT pyrblurConfig NAMESPACE pyrblur:: DESTINATION ${package_folder})
  install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pyrblurConfigVersion.cmake DESTINATION ${package_folder})
endif()

pyrblur_unit_test(library_test SOURCES chain_test.cpp pyrblur_test.cpp LIBRARIES pyrblur_library pyrblur_testing)
if(PYRBLUR_TESTS)
  target_compile_definitions(library_test PRIVATE $<$<BOOL:${PYRBLUR_HAS_EGL}>:PYRBLUR_EGL>)
  add_library(kernels_bench MODULE kernels_bench.cpp)
  target_link_libraries(kernels_bench PRIVATE pyrblur_library)
  # Compiling the example here too lets the linters see it.
  add_library(pyrblur_client_example OBJECT client/main.cpp)
endif()
