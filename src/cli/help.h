/* What --help prints. The man page and the reference's tables are made from it. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "commands.h"

#include <stdio.h>

void print_overview(FILE *stream);
void print_help(const command *chosen);

#endif
