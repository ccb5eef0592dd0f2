#include "motions.h"

#include "message.h"
#include "output.h"
#include "rows.h"

#include <string.h>

typedef struct listing {
    const motions *found;
    const char *output; /* where the rows went instead, or NULL */
} listing;

static void put_table(const record *out, const char *title, const char *units,
                      const char *const names[6], const double *rows, size_t count) {
    fprintf(out->stream, "\n%s%s\n  %5s", title, out->si ? units : "", "body");
    for (size_t k = 0; k < 6; k++)
        fprintf(out->stream, " %12s", names[k]);
    for (size_t i = 0; i < count; i++) {
        fprintf(out->stream, "\n  %5zu", i);
        for (size_t k = 0; k < 6; k++)
            fprintf(out->stream, " %12.5e", rows[6 * i + k] + 0.0);
    }
    fputc('\n', out->stream);
}

static void describe(record *out, const void *subject) {
    static const char *const velocities[] = {"vx", "vy", "vz", "wx", "wy", "wz"};
    static const char *const loads[] = {"fx", "fy", "fz", "tx", "ty", "tz"};
    const listing *list = subject;
    const motions *found = list->found;
    found->describe(out, found->subject);
    record_heading(out, "Motion and forces");
    if (list->output)
        record_text(out, "output", list->output);
    if (out->style != STYLE_PERSON) {
        record_matrix(out, "motion", found->motion, found->count, 6, "m/s, rad/s");
        record_matrix(out, "forces", found->forces, found->count, 6, "N, N m");
    } else if (!list->output) {
        put_table(out, "Velocity and angular velocity at the origin, in lab axes", " (m/s, rad/s)",
                  velocities, found->motion, found->count);
        put_table(out, "Force and torque on the fluid", " (N, N m)", loads, found->forces,
                  found->count);
    }
}

static int write_rows(row_writer *writer, const motions *found) {
    TRY(rows_write_text(writer, "body,vx,vy,vz,wx,wy,wz,fx,fy,fz,tx,ty,tz\n"));
    for (size_t i = 0; i < found->count; i++) {
        double row[13] = {(double)i};
        memcpy(row + 1, found->motion + 6 * i, 6 * sizeof *row);
        memcpy(row + 7, found->forces + 6 * i, 6 * sizeof *row);
        TRY(rows_write_numbers(writer, row, 13, ','));
    }
    return EXIT_DONE;
}

int print_motions(const arguments *given, const motions *found) {
    listing list = {found, text_of(given, OPT_OUTPUT)};
    if (!list.output && !has(given, OPT_CSV))
        return print_result(given, describe, &list);
    row_writer writer;
    TRY(rows_open(given, &writer));
    TRY(rows_close(&writer, write_rows(&writer, found)));
    return list.output ? print_summary(given, describe, &list) : EXIT_DONE;
}
