#include "pose_rows.h"

#include "load.h"
#include "message.h"
#include "output.h"
#include "placed.h"
#include "poses.h"

#include <math.h>
#include <string.h>

#define MOST_CELLS 24
#define WIDTH 11

/* A column is headed by two words and, in SI, its unit. */
typedef struct cell {
    const char *heading[3];
    double value;
} cell;

typedef struct pose_row {
    size_t count;
    cell cells[MOST_CELLS];
} pose_row;

typedef struct listing {
    const body *loaded;
    bool shown[POSE];
    size_t printed;
} listing;

static void add(pose_row *row, const char *above, const char *name, const char *unit,
                double value) {
    row->cells[row->count++] = (cell){{above, name, unit}, value};
}

static void add_pose(pose_row *row, const listing *list, const stokeslet_placement *site) {
    static const char *const names[POSE] = {"x", "y", "z", "qw", "qx", "qy", "qz"};
    for (size_t k = 0; k < POSE; k++)
        if (list->shown[k])
            add(row, "", names[k], k < 3 ? "m" : "", site->pose[k]);
    if (!isnan(site->normal[0]))
        add(row, "", "height", "m", height_above(site->normal, site->pose));
    if (site->boundary)
        add(row, "", "gap", "m", site->gap);
}

static void add_mobilities(pose_row *row, const body *placed) {
    static const char *const ratios[] = {"ratio x", "ratio y", "ratio z"};
    static const char *const axes[] = {"along x", "along y", "along z"};
    const stokeslet_placement *site = &placed->placement;
    double energy = thermal_energy(placed->given), factor = energy > 0 ? energy : 1;
    const char *what = energy > 0 ? "diffusion" : "mobility";
    const char *unit = energy > 0 ? "m^2/s" : "m/(N s)";
    for (size_t k = 0; k < 3 && site->boundary; k++)
        add(row, "speed", ratios[k], "", site->speed_ratios[k]);
    if (isnan(site->normal[0])) {
        for (size_t k = 0; k < 3; k++)
            add(row, what, axes[k], unit, factor * placed->info.a[4 * k]);
        return;
    }
    add(row, "parallel", what, unit, factor * site->parallel_mobility);
    add(row, "normal", what, unit, factor * site->normal_mobility);
}

static pose_row row_of(const listing *list, const body *placed) {
    pose_row row = {0};
    add_pose(&row, list, &placed->placement);
    add_mobilities(&row, placed);
    if (placed->weighed)
        add(&row, "settling", "speed", "m/s", -placed->settling.motion[2]);
    if (placed->weighed && placed->surroundings)
        add(&row, "unbounded", "speed", "m/s", -placed->settling.unbounded[2]);
    if (!isnan(placed->info.error_estimate))
        add(&row, "error", "estimate", "", placed->info.error_estimate);
    return row;
}

static void describe(record *out, const void *subject) {
    body loaded = *(const body *)subject;
    if (loaded.surroundings) /* each pose has its own */
        loaded.info.error_estimate = NAN, loaded.info.points = 0;
    describe_body(out, &loaded);
    record_heading(out, "First pose of the origin, in the lab");
    record_vector(out, "position", loaded.pose, 3, "m");
    record_vector(out, "orientation", loaded.pose + 3, 4, NULL);
}

static int print_headings(const listing *list, const body *first, const pose_row *row) {
    body loaded = *list->loaded;
    memcpy(loaded.pose, first->placement.pose, sizeof loaded.pose);
    TRY(print_result(loaded.given, describe, &loaded));
    puts("\nEach pose (--csv and --json give the tensors)");
    for (size_t line = 0; line < (isnan(loaded.info.unit) ? 2u : 3u); line++) {
        size_t count = row->count;
        while (count && !*row->cells[count - 1].heading[line])
            count--;
        for (size_t i = 0; i < count; i++)
            printf(" %*s", WIDTH, row->cells[i].heading[line]);
        putchar('\n');
    }
    return EXIT_DONE;
}

static int print_row(const body *placed, void *user) {
    listing *list = user;
    pose_row row = row_of(list, placed);
    if (!list->printed++)
        TRY(print_headings(list, placed, &row));
    for (size_t i = 0; i < row.count; i++)
        printf(" %*.5g", WIDTH, row.cells[i].value + 0.0);
    puts(placed->inexact ? "  tolerance missed" : "");
    return flush_results();
}

static bool varies(const lab *around, size_t first, size_t end) {
    for (size_t i = 1; i < around->pose_count; i++)
        for (size_t k = first; k < end; k++)
            if (around->poses[POSE * i + k] != around->poses[k])
                return true;
    return false;
}

/* What all poses share has no column, and neither has what the height already tells. */
int print_pose_rows(const body *loaded) {
    const lab *around = loaded->given->lab;
    listing list = {.loaded = loaded};
    for (size_t k = 0; k < POSE; k++)
        list.shown[k] = k >= 3 ? varies(around, 3, POSE)
                               : varies(around, k, k + 1) && fabs(around->normal[k]) != 1;
    return with_each_placed(loaded, print_row, &list);
}
