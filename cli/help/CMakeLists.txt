add_library(pyrblur_help STATIC completions.cpp help.cpp manual.cpp registry_json.cpp)
target_link_libraries(pyrblur_help PUBLIC pyrblur_cli)
target_compile_definitions(pyrblur_help PRIVATE PYRBLUR_VERSION="${PROJECT_VERSION}")

add_executable(pyrblur_generate generate.cpp)
target_link_libraries(pyrblur_generate PRIVATE pyrblur_help)
set(share ${PROJECT_BINARY_DIR}/share)
set(generated ${share}/pyrblur.1 ${share}/pyrblur.bash ${share}/_pyrblur ${share}/pyrblur.fish ${share}/operations.json)
add_custom_command(
  OUTPUT ${generated}
  COMMAND ${CMAKE_COMMAND} -E make_directory ${share}
  COMMAND pyrblur_generate ${share}
  DEPENDS pyrblur_generate
  COMMENT "Generating the manual page and the shell completions")
add_custom_target(pyrblur_manual DEPENDS ${generated})

install(FILES ${share}/pyrblur.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${share}/pyrblur.bash DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME pyrblur)
# Debian's zsh looks in the first under /usr, and in the second under /usr/local.
foreach(folder vendor-completions site-functions)
  install(FILES ${share}/_pyrblur DESTINATION ${CMAKE_INSTALL_DATADIR}/zsh/${folder})
endforeach()
install(FILES ${share}/pyrblur.fish DESTINATION ${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d)
