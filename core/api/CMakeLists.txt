# The installed library: two headers, over the backends that gpu/ hands it.
add_library(pyrblur_library SHARED arguments.cpp chain.cpp pyrblur.cpp)
target_link_libraries(pyrblur_library PRIVATE pyrblur_ops pyrblur_library_backends)
target_compile_features(pyrblur_library INTERFACE cxx_std_14)
target_include_directories(pyrblur_library INTERFACE $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(pyrblur_library PROPERTIES
  OUTPUT_NAME pyrblur EXPORT_NAME pyrblur VERSION ${PROJECT_VERSION} SOVERSION 0)

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/pyrblur)
write_basic_package_version_file(pyrblurConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(TARGETS pyrblur_library EXPORT pyrblurConfig)
install(FILES chain.h pyrblur.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/pyrblur)
install(EXPORT pyrblurConfig NAMESPACE pyrblur:: DESTINATION ${package_folder})
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/pyrblurConfigVersion.cmake DESTINATION ${package_folder})

pyrblur_unit_test(library_test SOURCES chain_test.cpp pyrblur_test.cpp LIBRARIES pyrblur_library pyrblur_testing)
if(PYRBLUR_TESTS)
  target_compile_definitions(library_test PRIVATE $<$<BOOL:${PYRBLUR_EGL}>:PYRBLUR_EGL>)
  add_library(kernels_bench MODULE kernels_bench.cpp)
  target_link_libraries(kernels_bench PRIVATE pyrblur_library)
  # Compiling the example here too lets the linters see it.
  file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/pyrblur)
  foreach(header chain.h pyrblur.h)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${header} ${CMAKE_CURRENT_BINARY_DIR}/pyrblur/${header} SYMBOLIC)
  endforeach()
  add_library(pyrblur_client_example OBJECT client/main.cpp)
  target_include_directories(pyrblur_client_example PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endif()
