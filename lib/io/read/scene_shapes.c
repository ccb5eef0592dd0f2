#include "io/read/scene_shapes.h"

#include "core/memory.h"
#include "io/read/formats.h"
#include "mesh/shape.h"
#include "scene/scene.h"

#include <sys/stat.h>

/* Rows with the same source have the same shape. */
typedef struct source {
    const char *name; /* NULL for a file that exists, which any path may lead to */
    dev_t device;
    ino_t inode;
    size_t row;
} source;

/* A stream has no folder, so its paths are relative to the working one. */
static span folder_of(const char *table) {
    span path = span_of(table);
    const char *slash = strrchr(table, '/');
    bool is_stream = span_is(path, "/dev/stdin") || span_starts(path, "/dev/fd/") ||
                     span_starts(path, "/proc/self/fd/");
    return slash && !is_stream ? (span){table, slash + 1} : span_of("");
}

/* Backslashes stand for slashes, as on Windows, unless a file has them in its name. */
static stokeslet_status locate(span folder, const char *name, char **path) {
    if (*name == '/')
        folder = span_of("");
    else if (span_is_empty(folder) && !strcmp(name, "-"))
        folder = span_of("./");
    STOKESLET_NEW(*path, span_length(folder) + strlen(name) + 1);
    char *own = mempcpy(*path, folder.at, span_length(folder));
    memcpy(own, name, strlen(name) + 1);
    struct stat entry;
    if (strchr(own, '\\') && lstat(*path, &entry) != 0)
        for (char *at = own; (at = strchr(at, '\\'));)
            *at = '/';
    return STOKESLET_OK;
}

static stokeslet_status identify(span folder, const char *name, size_t row, source *found) {
    STOKESLET_SCOPED char *path = NULL;
    struct stat entry;
    STOKESLET_TRY(locate(folder, name, &path));
    if (stat(path, &entry) == 0)
        *found = (source){NULL, entry.st_dev, entry.st_ino, row};
    else
        *found = (source){name, .row = row};
    return STOKESLET_OK;
}

static int compare_origins(const source *a, const source *b) {
    if (a->name || b->name)
        return a->name && b->name ? strcmp(a->name, b->name) : a->name ? 1 : -1;
    if (a->device != b->device)
        return a->device > b->device ? 1 : -1;
    return (a->inode > b->inode) - (a->inode < b->inode);
}

static int compare_sources(const void *first, const void *second) {
    const source *a = first, *b = second;
    int order = compare_origins(a, b);
    return order ? order : (a->row > b->row) - (a->row < b->row);
}

/* For each row, the first with the same source. */
static stokeslet_status find_firsts(const stokeslet_scene_table *table, span folder,
                                    size_t *firsts) {
    STOKESLET_SCOPED source *sources = NULL;
    STOKESLET_NEW(sources, table->count);
    for (size_t row = 0; row < table->count; row++)
        STOKESLET_TRY(identify(folder, table->rows[row].file, row, sources + row));
    qsort(sources, table->count, sizeof *sources, compare_sources);
    for (size_t i = 0, first = 0; i < table->count; i++) {
        first = compare_origins(sources + first, sources + i) ? i : first;
        firsts[sources[i].row] = sources[first].row;
    }
    return STOKESLET_OK;
}

static bool has_decimal_comma(const char *name) {
    for (const char *at = name; (at = strchr(at, ',')); at++)
        if (is_digit(at[1]))
            return true;
    return false;
}

static stokeslet_status load(const char *name, const char *path, stokeslet_run *run,
                             stokeslet_mesh **mesh) {
    stokeslet_control control = stokeslet_run_remainder(run);
    if (!stokeslet_names_body(name, path))
        return stokeslet_mesh_read(path, &control, mesh);
    if (has_decimal_comma(name))
        return STOKESLET_FAIL(STOKESLET_ERROR_FORMAT,
                              "%s: commas part the parameters of an exact body, so write its "
                              "numbers with a decimal point",
                              name);
    return stokeslet_input_blame(&(stokeslet_input){.name = name},
                                 stokeslet_named_shape(name, run, mesh));
}

/* Its warnings go under the name that the table gives it, not under the shape's number. */
static stokeslet_status add_shape(stokeslet_scene *scene, span folder, const char *name,
                                  stokeslet_run *run, size_t *index) {
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *mesh = NULL;
    STOKESLET_SCOPED char *path = NULL;
    STOKESLET_TRY(locate(folder, name, &path));
    STOKESLET_TRY(load(name, path, run, &mesh));
    stokeslet_warnings warnings = mesh->warnings;
    mesh->warnings = (stokeslet_warnings){0};
    stokeslet_status status = stokeslet_scene_add_shape(scene, mesh, NULL, NULL, index);
    mesh->warnings = warnings;
    STOKESLET_TRY(stokeslet_input_blame(&(stokeslet_input){.name = name}, status));
    if (!stokeslet_names_body(name, path))
        scene->shapes[*index].path = path, path = NULL;
    for (size_t i = 0; i < warnings.count; i++)
        STOKESLET_TRY(stokeslet_warn(&scene->warnings, "%s: %s", name, warnings.texts[i]));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scene_add_named_shapes(stokeslet_scene *scene,
                                                  const stokeslet_scene_table *table,
                                                  const char *path, stokeslet_run *run,
                                                  size_t *shapes) {
    span folder = folder_of(path);
    STOKESLET_SCOPED size_t *firsts = NULL;
    STOKESLET_NEW(firsts, table->count);
    STOKESLET_TRY(find_firsts(table, folder, firsts));
    for (size_t i = 0; i < table->count; i++) {
        const stokeslet_scene_row *row = table->rows + i;
        shapes[i] = shapes[firsts[i]];
        if (firsts[i] < i)
            continue;
        STOKESLET_TRY(stokeslet_run_report(run, "reading", (double)i / (double)table->count));
        STOKESLET_TRY(stokeslet_blame_row(row->line, i,
                                          add_shape(scene, folder, row->file, run, shapes + i)));
    }
    return STOKESLET_OK;
}
