/* stokeslet mobility --scene */
#include "deadline.h"
#include "extension.h"
#include "message.h"
#include "output.h"
#include "rows.h"
#include "scene.h"

#include <stdlib.h>
#include <string.h>

typedef struct grand_mobility {
    loaded_scene *loaded;
    size_t order;
    double *matrix;
} grand_mobility;

static void describe_block(record *out, const grand_mobility *found, size_t i, size_t j) {
    double block[36];
    for (size_t k = 0; k < 6; k++)
        memcpy(block + 6 * k, found->matrix + (6 * i + k) * found->order + 6 * j,
               6 * sizeof *block);
    char name[64];
    snprintf(name, sizeof name, "M %zu,%zu", i, j);
    record_matrix(out, name, block, 6, 6, NULL);
}

static void describe(record *out, const void *subject) {
    const grand_mobility *found = subject;
    const arguments *given = found->loaded->given;
    describe_scene(out, found->loaded);
    record_heading(out, "Mobility in lab axes: (V, Omega) of body i = sum of M i,j (F, tau) on "
                        "body j; M is symmetric");
    if (has(given, OPT_OUTPUT))
        record_text(out, "output", output_path(given));
    if (out->style != STYLE_PERSON) {
        record_matrix(out, "mobility", found->matrix, found->order, found->order, MOBILITY_UNITS);
        return;
    }
    for (size_t i = 0; i < found->loaded->count && !has(given, OPT_OUTPUT); i++)
        for (size_t j = i; j < found->loaded->count; j++)
            describe_block(out, found, i, j);
}

static int write_matrix(row_writer *writer, const grand_mobility *found) {
    char heading[256];
    snprintf(heading, sizeof heading,
             "# grand mobility in lab axes: (V, Omega) against (F, tau), body by body\n"
             "# bodies: %zu\n# error_estimate: %.17g\n",
             found->loaded->count, found->loaded->info.error_estimate);
    TRY(rows_write_text(writer, heading));
    for (size_t i = 0; i < found->order; i++)
        TRY(rows_write_numbers(writer, found->matrix + i * found->order, found->order, ' '));
    return EXIT_DONE;
}

static int solve_and_print(const grand_mobility *found) {
    loaded_scene *loaded = found->loaded;
    const arguments *given = loaded->given;
    stokeslet_control control = control_since(given, loaded->started);
    loaded->info.size = sizeof loaded->info;
    TRY(check_solved(
        loaded, stokeslet_scene_mobility(loaded->handle, &control, found->matrix, &loaded->info)));
    if (!has(given, OPT_OUTPUT))
        return print_result(given, describe, found);
    row_writer writer;
    TRY(rows_open(given, &writer));
    TRY(rows_close(&writer, write_matrix(&writer, found)));
    return print_summary(given, describe, found);
}

static int present(loaded_scene *loaded) {
    /* Refuses a matrix that cannot fit, before it is allocated. */
    TRY(check(stokeslet_scene_mobility(loaded->handle, &loaded->given->control, NULL, NULL),
              loaded->path));
    grand_mobility found = {.loaded = loaded, .order = 6 * loaded->count};
    found.matrix = calloc(found.order, found.order * sizeof *found.matrix);
    if (!found.matrix)
        return FAIL(loaded->path, "out of memory: velocity gives the motion without the matrix");
    int status = solve_and_print(&found);
    free(found.matrix);
    return status;
}

int run_scene_mobility(const arguments *given) {
    if (has(given, OPT_OUTPUT))
        TRY(check_room_for_json(given));
    TRY(check_extension(output_path(given), "", "a matrix is saved as plain text"));
    return with_scene(given, present);
}
