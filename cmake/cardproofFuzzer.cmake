# cardproof_add_fuzzer(NAME ENGINE TARGET PROFILE FILE-OR-NAME [FILES FILE...] [KNOWN FILE])
#
# Makes the program NAME: libFuzzer with the engine, the profile and cardproof's oracle inside it.
# Where the environment has LIB_FUZZING_ENGINE, as under ClusterFuzzLite and OSS-Fuzz, the
# sanitizers and the coverage are those of CFLAGS.

function(_cardproof_c_string text_in_hex result)
  string(REGEX REPLACE "(..)" "\\\\x\\1" escaped "${text_in_hex}")
  set(${result} "\"${escaped}\"" PARENT_SCOPE)
endfunction()

# Makes the variable's text fit to stand between C's quotes.
function(_cardproof_escape variable)
  string(REGEX REPLACE "([\"\\\\])" "\\\\\\1" escaped "${${variable}}")
  set(${variable} "${escaped}" PARENT_SCOPE)
endfunction()

# The project's files keep their whole paths, so that one can extend another.
function(_cardproof_pack source prefix profile known)
  file(GLOB_RECURSE bundled RELATIVE "${prefix}" "${prefix}/share/cardproof/specs/profiles/*")
  set(table "")
  foreach(name IN LISTS bundled ARGN)
    get_filename_component(path "${name}" ABSOLUTE BASE_DIR "${prefix}")
    if(NOT EXISTS "${path}")
      message(FATAL_ERROR "cardproof_add_fuzzer(): there is no file ${path}")
    endif()
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${path}")
    file(READ "${path}" hex HEX)
    _cardproof_c_string("${hex}" text)
    _cardproof_escape(name)
    string(APPEND table "    \"${name}\", ${text},\n")
  endforeach()
  _cardproof_escape(profile)
  _cardproof_escape(known)
  file(WRITE "${source}.new" "const char cardproof_packed_profile[] = \"${profile}\";\n"
    "const char cardproof_packed_known[] = \"${known}\";\n"
    "const char *const cardproof_packed_files[] = {\n${table}    0};\n")
  configure_file("${source}.new" "${source}" COPYONLY)
  set_property(SOURCE "${source}" PROPERTY COMPILE_OPTIONS -w)
endfunction()

function(cardproof_add_fuzzer name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "ENGINE;PROFILE;KNOWN" "FILES")
  get_target_property(program cardproof::cardproof IMPORTED_LOCATION)
  get_filename_component(prefix "${program}/../.." ABSOLUTE)
  set(harness "${prefix}/lib/cardproof/fuzzer.o")
  if(NOT TARGET "${arg_ENGINE}" OR NOT arg_PROFILE OR arg_UNPARSED_ARGUMENTS OR "KNOWN" IN_LIST arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "usage: cardproof_add_fuzzer(NAME ENGINE TARGET PROFILE FILE [FILES FILE...] "
      "[KNOWN FILE]), where TARGET is from cardproof_add_engine()")
  endif()
  if(NOT EXISTS "${harness}")
    message(FATAL_ERROR "cardproof_add_fuzzer(${name}) needs ${harness}, which cardproof's CMake "
      "target fuzzer_object builds with clang")
  endif()

  # A bare word is a bundled profile's name, as on the command line.
  set(profile "${arg_PROFILE}")
  set(files "")
  if(profile MATCHES "[./]")
    get_filename_component(profile "${profile}" ABSOLUTE)
    list(APPEND files "${profile}")
  endif()
  set(known "")
  if(arg_KNOWN)
    get_filename_component(known "${arg_KNOWN}" ABSOLUTE)
  endif()
  foreach(file IN LISTS arg_FILES known)
    get_filename_component(file "${file}" ABSOLUTE)
    list(APPEND files "${file}")
  endforeach()
  set(packed "${CMAKE_CURRENT_BINARY_DIR}/${name}_profile.c")
  _cardproof_pack("${packed}" "${prefix}" "${profile}" "${known}" ${files})

  set(dropped "profile-instr-generate=/dev/null|coverage-mapping")
  set(engine -fsanitize=fuzzer,address,undefined)
  if(DEFINED ENV{LIB_FUZZING_ENGINE})
    string(APPEND dropped "|sanitize=|sanitize-coverage=|no-sanitize-recover")
    separate_arguments(engine NATIVE_COMMAND "$ENV{LIB_FUZZING_ENGINE}")
  endif()

  add_executable(${name} "${packed}")
  _cardproof_build_like(${name} ${arg_ENGINE})
  foreach(property COMPILE_OPTIONS LINK_OPTIONS)
    set_property(TARGET ${name} PROPERTY ${property}
      "$<FILTER:$<TARGET_PROPERTY:${arg_ENGINE},${property}>,EXCLUDE,^-f(${dropped})>")
  endforeach()
  get_target_property(uninstrumented ${arg_ENGINE} CARDPROOF_UNINSTRUMENTED)
  if(uninstrumented AND CMAKE_C_FLAGS MATCHES "sanitize=memory")
    _cardproof_source_options(${name} "${uninstrumented}" -fno-sanitize=fuzzer-no-link)
  elseif(uninstrumented)
    _cardproof_source_options(${name} "${uninstrumented}" -O2 -fno-sanitize=all
      -fno-sanitize-coverage=inline-8bit-counters,pc-table,trace-cmp)
  endif()

  set(libraries "")
  foreach(library yaml jansson hogweed nettle gmp)
    find_library(CARDPROOF_STATIC_${library} lib${library}.a)
    if(NOT CARDPROOF_STATIC_${library})
      message(FATAL_ERROR "cardproof_add_fuzzer(${name}) needs lib${library}.a. On Debian, install "
        "libyaml-dev, libjansson-dev, nettle-dev and libgmp-dev.")
    endif()
    list(APPEND libraries "${CARDPROOF_STATIC_${library}}")
  endforeach()
  # As a library, CMake might name it twice.
  target_sources(${name} PRIVATE "${harness}")
  target_link_libraries(${name} PRIVATE ${libraries} ${engine} ${CMAKE_DL_LIBS} m)
  target_link_options(${name} PRIVATE "LINKER:-T,${prefix}/lib/cmake/cardproof/engine-globals.ld")
  # Those builds give their C++ library to the C++ compiler only.
  if(CMAKE_CXX_COMPILER_LOADED)
    set_property(TARGET ${name} PROPERTY LINKER_LANGUAGE CXX)
  endif()
endfunction()
