file(GLOB sources CONFIGURE_DEPENDS core/*.c keys/*.c areas/*.c log/*.c container/*.c)

add_library(card STATIC ${sources})
target_include_directories(card PUBLIC include PRIVATE .)
# -fbuiltin keeps small copies inline, which -ffreestanding alone would turn into calls.
target_compile_options(card PRIVATE -ffreestanding -fbuiltin)
target_link_libraries(card PRIVATE cardproof_warnings PUBLIC cardproof_sanitizers)
