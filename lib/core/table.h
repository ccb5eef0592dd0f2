#ifndef STOKESLET_CORE_TABLE_H
#define STOKESLET_CORE_TABLE_H

#include "core/status.h"

struct stokeslet_table {
    size_t rows, columns;
    double *values;
    char **names;
};

/* A table of zeros, for the library to fill. names may be NULL. */
stokeslet_status stokeslet_table_create(size_t rows, size_t columns, const char *const *names,
                                        stokeslet_table **table);

/* The column of that name, in any case; table->columns if there is none. */
size_t stokeslet_table_find(const stokeslet_table *table, const char *name);

#endif
