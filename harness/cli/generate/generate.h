/* Files that the build makes from the command tables. */
#ifndef CLI_GENERATE_GENERATE_H
#define CLI_GENERATE_GENERATE_H

#include "base/buffer.h"

void generate_manual(struct buffer *out);
void generate_completion(struct buffer *out);

#endif
