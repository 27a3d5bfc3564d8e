# Compiler flags, as targets to link against.

if(NOT CMAKE_BUILD_TYPE)
  add_compile_options(-O2 -g)
endif()

add_library(cardproof_warnings INTERFACE)
target_compile_options(cardproof_warnings INTERFACE
  -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wvla
  $<$<BOOL:${CARDPROOF_WERROR}>:-Werror>)

set(CARDPROOF_ASAN_FLAGS
  -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)

add_library(cardproof_sanitizers INTERFACE)
if(CARDPROOF_SANITIZE)
  target_compile_options(cardproof_sanitizers INTERFACE ${CARDPROOF_ASAN_FLAGS})
  target_link_options(cardproof_sanitizers INTERFACE ${CARDPROOF_ASAN_FLAGS})
endif()
