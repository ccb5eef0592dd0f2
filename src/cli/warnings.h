/* Warnings that a command keeps, to print after its data and to list in its record. */
#ifndef CLI_WARNINGS_H
#define CLI_WARNINGS_H

#include <stddef.h>

#define MOST_WARNINGS 8

typedef struct warning_list {
    size_t count;
    char texts[MOST_WARNINGS][512];
} warning_list;

/* A stokeslet_warning_fn for a warning_list. Of warnings that differ only in their numbers, as
 * those of many starts do, it keeps the first. */
void keep_warning(void *list, const char *text);

void print_warnings(const char *subject, const warning_list *list);

#endif
