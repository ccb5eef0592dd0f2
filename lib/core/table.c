#include "core/table.h"

#include "core/memory.h"

#include <string.h>

static stokeslet_status fill(stokeslet_table *table, const char *const *names) {
    STOKESLET_NEW(table->names, table->columns);
    STOKESLET_NEW(table->values, table->rows * table->columns);
    for (size_t i = 0; names && i < table->columns; i++) {
        const char *name = names[i] ? names[i] : "";
        STOKESLET_NEW(table->names[i], strlen(name) + 1);
        memcpy(table->names[i], name, strlen(name) + 1);
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_table_create(size_t rows, size_t columns, const char *const *names,
                                        stokeslet_table **table) {
    *table = NULL;
    STOKESLET_REQUIRE(columns && rows <= SIZE_MAX / columns,
                      "a table cannot have %zu rows of %zu columns", rows, columns);
    stokeslet_table *made;
    STOKESLET_NEW(made, 1);
    *made = (stokeslet_table){.rows = rows, .columns = columns};
    stokeslet_status status = fill(made, names);
    if (status < 0)
        stokeslet_table_free(made);
    else
        *table = made;
    return status;
}

stokeslet_status stokeslet_table_from_array(const double *values, size_t rows, size_t columns,
                                            const char *const *names, stokeslet_table **table) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(table);
    *table = NULL;
    STOKESLET_REQUIRE_POINTER(values);
    STOKESLET_TRY(stokeslet_table_create(rows, columns, names, table));
    memcpy((*table)->values, values, rows * columns * sizeof *values);
    return STOKESLET_OK;
}

/* Not tolower, which follows the host's locale. */
static int lower(int letter) {
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

size_t stokeslet_table_find(const stokeslet_table *table, const char *name) {
    for (size_t column = 0; column < table->columns; column++) {
        const char *a = stokeslet_table_name(table, column), *b = name;
        while (*a && lower(*a) == lower(*b))
            a++, b++;
        if (!*a && !*b)
            return column;
    }
    return table->columns;
}

size_t stokeslet_table_rows(const stokeslet_table *table) {
    return table ? table->rows : 0;
}

size_t stokeslet_table_columns(const stokeslet_table *table) {
    return table ? table->columns : 0;
}

const double *stokeslet_table_values(const stokeslet_table *table) {
    return table ? table->values : NULL;
}

const char *stokeslet_table_name(const stokeslet_table *table, size_t column) {
    if (!table || column >= table->columns)
        return NULL;
    return table->names[column] ? table->names[column] : "";
}

void stokeslet_table_free(stokeslet_table *table) {
    if (!table)
        return;
    for (size_t i = 0; table->names && i < table->columns; i++)
        free(table->names[i]);
    free(table->names);
    free(table->values);
    free(table);
}
