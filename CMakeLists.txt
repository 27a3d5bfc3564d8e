cmake_minimum_required(VERSION 3.21)

# The fuzzers need clang, so it is the default where the user has named no compiler.
if(NOT DEFINED CMAKE_C_COMPILER AND NOT DEFINED ENV{CC})
  find_program(CARDPROOF_CLANG clang)
  if(CARDPROOF_CLANG)
    set(CMAKE_C_COMPILER "${CARDPROOF_CLANG}")
  endif()
endif()

project(cardproof VERSION 0.1.0 LANGUAGES C
  DESCRIPTION "Fuzzing and conformance harness for smart cards")

option(CARDPROOF_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" ON)
option(CARDPROOF_WERROR "Treat warnings as errors" OFF)
option(CARDPROOF_TESTS "Build the tests, where cmocka is installed" ON)

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/Flags.cmake)

find_package(PkgConfig REQUIRED)
# Fuzzers for another engine run on machines that have none of these libraries.
if(CARDPROOF_FUZZ_ENGINE)
  list(PREPEND CMAKE_FIND_LIBRARY_SUFFIXES .a)
endif()
pkg_check_modules(NETTLE REQUIRED IMPORTED_TARGET hogweed nettle gmp)
pkg_check_modules(YAML REQUIRED IMPORTED_TARGET yaml-0.1)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(PCSC REQUIRED IMPORTED_TARGET libpcsclite)

add_subdirectory(card)
add_subdirectory(harness)

# The build folder has the shape of an installation, so the program finds its data in one way.
file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/share/cardproof")
foreach(folder specs corpus reports)
  file(CREATE_LINK "${PROJECT_SOURCE_DIR}/${folder}"
    "${PROJECT_BINARY_DIR}/share/cardproof/${folder}" SYMBOLIC)
endforeach()

include(cmake/Fuzzers.cmake)
include(cmake/Package.cmake)
include(cmake/Install.cmake)

if(CARDPROOF_TESTS)
  include(cmake/Tests.cmake)
endif()
