# The manual page, completion, `cmake --install` and the Debian package.
#
# The program finds its data from its own place, so an installation can be moved, and the folders
# below are fixed and not GNUInstallDirs'.

file(GLOB generator_sources CONFIGURE_DEPENDS harness/cli/generate/*.c)
add_executable(generate_help ${generator_sources})
target_link_libraries(generate_help PRIVATE harness cardproof_warnings)

set(manual "${PROJECT_BINARY_DIR}/share/man/man1/cardproof.1")
set(completion "${PROJECT_BINARY_DIR}/share/bash-completion/completions/cardproof")
add_custom_command(OUTPUT "${manual}" "${completion}"
  COMMAND "${CMAKE_COMMAND}" -E make_directory share/man/man1 share/bash-completion/completions
  # The leak checker needs ptrace, which some build containers forbid.
  COMMAND "${CMAKE_COMMAND}" -E env ASAN_OPTIONS=detect_leaks=0
          "$<TARGET_FILE:generate_help>" "${manual}" "${completion}"
  DEPENDS generate_help
  COMMENT "Generating the manual page and bash completion"
  VERBATIM)
add_custom_target(manual ALL DEPENDS "${manual}" "${completion}")

install(TARGETS cardproof DESTINATION bin)
install(DIRECTORY "${PROJECT_BINARY_DIR}/libexec/" DESTINATION libexec
  USE_SOURCE_PERMISSIONS OPTIONAL)
install(DIRECTORY specs corpus reports DESTINATION share/cardproof
  REGEX "/reports/out$" EXCLUDE)
install(DIRECTORY harness/include/ DESTINATION include)
install(DIRECTORY docs DESTINATION share/doc/cardproof)
install(FILES README.md DESTINATION share/doc/cardproof OPTIONAL)
install(FILES "${manual}" DESTINATION share/man/man1)
install(FILES "${completion}" DESTINATION share/bash-completion/completions)

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "cardproof" CACHE STRING "The Maintainer field of the Debian package")
set(CPACK_PACKAGE_DESCRIPTION
  "Runs conformance suites against a simulated card, a card in a PC/SC reader\n\
or your own engine, and fuzzes card code for crashes and wrong behaviour.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# pcscd reaches real cards, afl++ is the second engine, and llvm turns a stack into source lines.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "pcscd, afl++, llvm")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "vsmartcard-vpcd")
include(CPack)
