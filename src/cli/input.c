#include "input.h"

#include "interrupt.h"
#include "message.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define FIRST_CAPACITY 65536

/* A pipe can be read only once, so it is held in memory until its kind is known. */
typedef struct held {
    char *bytes;
    size_t length;
} held;

static bool is_stream(const char *path) {
    struct stat status;
    return !strcmp(path, "-") || (!stat(path, &status) && S_ISFIFO(status.st_mode));
}

static int hold_stream(FILE *stream, const char *path, double limit, held *content) {
    for (size_t capacity = FIRST_CAPACITY; !feof(stream); capacity += capacity / 2) {
        char *grown = (double)content->length < limit ? realloc(content->bytes, capacity) : NULL;
        if (!grown)
            return FAIL(path, "the stream is too long to hold in memory: save it to a file");
        content->bytes = grown;
        content->length += fread(grown + content->length, 1, capacity - content->length, stream);
        if (interrupted())
            return FAIL(path, "cancelled while reading");
        if (ferror(stream))
            return FAIL(path, "cannot read it: %s", strerror(errno));
    }
    return EXIT_DONE;
}

static int hold(const arguments *given, const char *path, held *content) {
    double limit = given->control.memory_limit
                       ? (double)given->control.memory_limit
                       : (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE) / 4;
    if (!strcmp(path, "-"))
        return hold_stream(stdin, path, limit, content);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return FAIL(path, "cannot read it: %s", strerror(errno));
    int status = hold_stream(stream, path, limit, content);
    fclose(stream);
    return status;
}

static stokeslet_read_options reading_options(const arguments *given) {
    stokeslet_read_options options;
    stokeslet_read_options_defaults(&options, sizeof options);
    options.columns = text_of(given, OPT_COLUMNS);
    return options;
}

int read_mesh(const arguments *given, const char *path, const char *file_name,
              stokeslet_mesh **mesh) {
    stokeslet_read_options reading = reading_options(given);
    reading.file_name = file_name;
    return check(stokeslet_mesh_read_with(path, &reading, &given->control, mesh), path);
}

int read_mesh_or_tensor(const arguments *given, const char *path,
                        const stokeslet_mobility_options *options, stokeslet_mesh **mesh,
                        stokeslet_mobility **tensor) {
    const stokeslet_control *control = &given->control;
    stokeslet_read_options reading = reading_options(given);
    if (!is_stream(path)) {
        stokeslet_status status = stokeslet_mesh_read_with(path, &reading, control, mesh);
        if (status == STOKESLET_ERROR_FORMAT && !reading.columns)
            status = stokeslet_mobility_read(path, options, control, tensor);
        return check(status, path);
    }
    held content = {0};
    int failed = hold(given, path, &content);
    if (!failed) {
        reading.file_name = path;
        stokeslet_status status =
            stokeslet_mesh_parse_with(content.bytes, content.length, &reading, control, mesh);
        if (status == STOKESLET_ERROR_FORMAT && !reading.columns)
            status =
                stokeslet_mobility_parse(content.bytes, content.length, options, control, tensor);
        failed = check(status, path);
    }
    free(content.bytes);
    return failed;
}

int smooth_on_request(const arguments *given, const char *path, stokeslet_mesh **mesh) {
    if (!has(given, OPT_SMOOTH))
        return EXIT_DONE;
    double crease_angle = NAN;
    take_scaled(given, OPT_CREASE_ANGLE, M_PI / 180, &crease_angle);
    stokeslet_mesh *facets = *mesh;
    int status = check(stokeslet_mesh_smooth(facets, crease_angle, &given->control, mesh), path);
    stokeslet_mesh_free(facets);
    return status;
}

/* The number of columns if there is none of that name. */
static size_t column_named(const stokeslet_table *table, const char *name) {
    size_t column = 0;
    while (column < stokeslet_table_columns(table) &&
           strcasecmp(stokeslet_table_name(table, column), name) != 0)
        column++;
    return column;
}

static int pick_columns(const stokeslet_table *table, const char *path, const char *const *names,
                        double **values) {
    size_t rows = stokeslet_table_rows(table), columns = stokeslet_table_columns(table);
    size_t wanted = 0, named = 0;
    char list[64] = "";
    for (; names[wanted]; wanted++) {
        named += column_named(table, names[wanted]) < columns;
        size_t used = strlen(list);
        snprintf(list + used, sizeof list - used, "%s%s", used ? ", " : "", names[wanted]);
    }
    /* A header that agrees as far as it goes, such as x, y, z, kg, is in order too. */
    bool in_order = columns == wanted;
    for (size_t j = 0; j < wanted; j++)
        in_order &= column_named(table, names[j]) == j || column_named(table, names[j]) == columns;
    if (!rows || !wanted || (named != wanted && !in_order))
        return FAIL(path, "the table must have rows of %s, alone or under those names", list);
    *values = calloc(rows, wanted * sizeof **values);
    if (!*values)
        return FAIL(path, "out of memory");
    for (size_t j = 0; j < wanted; j++) {
        size_t column = in_order ? j : column_named(table, names[j]);
        for (size_t i = 0; i < rows; i++)
            (*values)[i * wanted + j] = stokeslet_table_values(table)[i * columns + column];
    }
    return EXIT_DONE;
}

int read_columns(const char *path, const char *const *names, double **values, size_t *rows) {
    stokeslet_table *table;
    TRY(check(stokeslet_table_read(path, &table), path));
    *rows = stokeslet_table_rows(table);
    int status = pick_columns(table, path, names, values);
    stokeslet_table_free(table);
    return status;
}

int for_each_input(const arguments *given, int (*one)(const arguments *given, const char *path)) {
    int gravest = EXIT_DONE;
    for (size_t i = 0; i < given->operand_count && !interrupted() && !ferror(stdout); i++) {
        int status = one(given, given->operands[i]);
        if (status && (!gravest || status < gravest))
            gravest = status;
    }
    return gravest;
}
