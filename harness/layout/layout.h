/* Card layouts in YAML (docs/layouts.md). */
#ifndef LAYOUT_LAYOUT_H
#define LAYOUT_LAYOUT_H

#include "base/error.h"
#include "card_layout.h"

/* A layout that loads is within every limit, and fits its EEPROM. NULL is the reference card. */
bool layout_load(const char *path, struct card_layout *layout, struct error *error);

#endif
