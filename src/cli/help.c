#include "help.h"

#include "options.h"
#include "text.h"

#define OPTION_COLUMN 26
#define COMMAND_COLUMN 13

void print_overview(FILE *stream) {
    fputs("Usage: stokeslet COMMAND [OPTION]... FILE\n\n", stream);
    put_wrapped(
        stream, 0, 0,
        "From a particle's shape to its motion in a viscous fluid. FILE is a mesh (STL, OBJ, PLY, "
        "OFF), a point list, an exact body like sphere:radius=1 or, wherever a tensor is enough, a "
        "saved tensor; - is standard input. With --scene, a table of many bodies takes its place. "
        "Results go to standard output, and warnings and progress to standard error.");
    fputs("\nCommands:\n", stream);
    for (size_t i = 0; i < command_count; i++)
        put_wrapped(stream, fprintf(stream, "  %s", commands[i].name), COMMAND_COLUMN,
                    commands[i].summary);
    fputs("\nOptions:\n"
          "  --help     print this help, or after a command its options and an example\n"
          "  --version  print the version\n"
          "\nExit status:\n"
          "  0          done\n"
          "  1          an input was refused or the work failed\n"
          "  2          the command line is wrong\n"
          "  3          the tolerance was not reached; the result has its true estimate\n"
          "\nExample:\n"
          "  stokeslet shape torus | stokeslet mobility -\n",
          stream);
}

static void print_option(const option *row) {
    int column =
        row->letter ? printf("  -%c, --%s", row->letter, row->name) : printf("  --%s", row->name);
    if (row->placeholder)
        column += printf(" %s", row->placeholder);
    put_wrapped(stdout, column, OPTION_COLUMN, row->help);
}

void print_help(const command *chosen) {
    printf("Usage: stokeslet %s [OPTION]... %s\n\n", chosen->name, chosen->operands);
    put_wrapped(stdout, 0, 0, chosen->description);
    printf("\nExample:\n  %s\n", chosen->example);
    for (const option_group *group = option_groups; group->heading; group++) {
        size_t printed = 0;
        for (const option *row = group->options; row->id; row++) {
            if (!(row->commands & chosen->bit))
                continue;
            if (!printed++)
                printf("\n%s:\n", group->heading);
            print_option(row);
        }
    }
}
