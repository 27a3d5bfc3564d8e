/* The bundled suites' rules, from specs/rules.txt. */
#ifndef REPORT_RULES_H
#define REPORT_RULES_H

#include "report/result.h"

/* Gives the run the whole list, if any of its cases cites a rule from it. A run of a user's own
 * rules is not shown as missing ours. */
void rules_attach(struct result *run);

#endif
