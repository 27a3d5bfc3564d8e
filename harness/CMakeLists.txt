# One library holds every folder here; deeper folders hold programs of their own.
file(GLOB sources CONFIGURE_DEPENDS */*.c)
list(FILTER sources EXCLUDE REGEX "/harness/(tests/[^/]*|bench/[^/]*|cli/main\\.c)$")

add_library(harness STATIC ${sources})
target_include_directories(harness PUBLIC . include)
target_compile_definitions(harness PUBLIC _GNU_SOURCE CARDPROOF_VERSION="${PROJECT_VERSION}")
target_link_libraries(harness
  PRIVATE cardproof_warnings
  PUBLIC card PkgConfig::NETTLE PkgConfig::YAML PkgConfig::JANSSON PkgConfig::PCSC
         ${CMAKE_DL_LIBS} m)

add_executable(cardproof cli/main.c)
target_link_libraries(cardproof PRIVATE harness cardproof_warnings)
set_target_properties(cardproof PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")

# Each bench/NAME.c is a program that ci/bench builds and runs.
file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.c)
foreach(path IN LISTS benchmarks)
  cmake_path(GET path STEM name)
  add_executable(bench_${name} "${path}")
  target_link_libraries(bench_${name} PRIVATE harness cardproof_warnings)
  set_target_properties(bench_${name} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bench")
endforeach()
target_link_options(bench_edc_skip PRIVATE LINKER:--wrap=card_crc)
