#include "help.h"

#include "options.h"

#include <string.h>

#define WIDTH 80
#define OPTION_COLUMN 26
#define COMMAND_COLUMN 13

/* Prints text between the margin and the right edge, on a line that has reached column. */
static void wrap(FILE *stream, int column, int margin, const char *text) {
    for (int gap = column ? 2 : 0; *text; gap = 1) {
        int length = (int)strcspn(text, " ");
        if (column + gap + length > WIDTH || (gap == 2 && column + gap > margin)) {
            fputc('\n', stream);
            column = gap = 0;
        }
        column +=
            fprintf(stream, "%*s%.*s", column < margin ? margin - column : gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    fputc('\n', stream);
}

void print_overview(FILE *stream) {
    fputs("Usage: stokeslet COMMAND [OPTION]... FILE\n\n", stream);
    wrap(stream, 0, 0,
         "From a particle's shape to its motion in a viscous fluid. FILE is a mesh (STL, OBJ, PLY, "
         "OFF), a point list or, wherever a tensor is enough, a saved tensor; - is standard input. "
         "Results go to standard output, and warnings and progress to standard error.");
    fputs("\nCommands:\n", stream);
    for (size_t i = 0; i < command_count; i++)
        wrap(stream, fprintf(stream, "  %s", commands[i].name), COMMAND_COLUMN,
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
    wrap(stdout, column, OPTION_COLUMN, row->help);
}

void print_help(const command *chosen) {
    printf("Usage: stokeslet %s [OPTION]... %s\n\n", chosen->name, chosen->operands);
    wrap(stdout, 0, 0, chosen->description);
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
