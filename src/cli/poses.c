#include "poses.h"

#include "message.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define MOST_HEIGHTS 100000
#define ABSENT SIZE_MAX

enum { HEIGHT = POSE, FIELDS };

static const char *const field_names[FIELDS] = {"x", "y", "z", "qw", "qx", "qy", "qz", "height"};

typedef struct pose_table {
    const char *path;
    const stokeslet_table *table;
    size_t columns[FIELDS]; /* where each field is, or ABSENT */
} pose_table;

double height_above(const double normal[3], const double position[3]) {
    return normal[0] * position[0] + normal[1] * position[1] + normal[2] * position[2];
}

void scaled_pose(const lab *around, size_t index, double length, double pose[POSE]) {
    for (size_t k = 0; k < POSE; k++)
        pose[k] = around->poses[POSE * index + k] * (k < 3 ? length : 1);
}

static void set_height(const double normal[3], double height, double position[3]) {
    double was = height_above(normal, position);
    for (size_t i = 0; i < 3; i++)
        position[i] = (position[i] - was * normal[i]) + height * normal[i];
}

static int repeat_given_pose(const arguments *given, size_t count, lab *around) {
    around->poses = calloc(count, POSE * sizeof *around->poses);
    if (!around->poses)
        return FAIL(NULL, "out of memory");
    around->pose_count = count;
    for (double *pose = around->poses; count--; pose += POSE) {
        pose[3] = 1;
        take_numbers(given, OPT_POSITION, pose);
        take_numbers(given, OPT_ORIENTATION, pose + 3);
    }
    return EXIT_DONE;
}

static int spread_heights(const arguments *given, lab *around) {
    const double *range = given->values[OPT_HEIGHTS].numbers;
    if (range[2] != floor(range[2]) || range[2] < 2 || range[2] > MOST_HEIGHTS)
        return MISUSE("--heights FROM,TO,N takes a whole number from 2 to %d for N, not %g",
                      MOST_HEIGHTS, range[2]);
    TRY(repeat_given_pose(given, (size_t)range[2], around));
    for (size_t i = 0; i < around->pose_count; i++) {
        double share = (double)i / (range[2] - 1);
        set_height(around->normal, (1 - share) * range[0] + share * range[1],
                   around->poses + POSE * i);
    }
    return EXIT_DONE;
}

/* Four bare columns may as well be an index and a position. */
static int take_in_order(pose_table *from) {
    size_t width = stokeslet_table_columns(from->table);
    if (width != 1 && width != 3 && width != POSE)
        return FAIL(from->path,
                    "the table has %zu columns and no header: name them from x, y, z, qw, qx, qy, "
                    "qz and height",
                    width);
    for (size_t k = 0; k < width; k++)
        from->columns[width == 1 ? HEIGHT : k] = k;
    return EXIT_DONE;
}

/* A unit in brackets may follow the name. */
static size_t field_named(const char *name) {
    size_t length = strcspn(name, "(["), field = 0;
    while (length && name[length - 1] == ' ')
        length--;
    while (field < FIELDS && (strlen(field_names[field]) != length ||
                              strncasecmp(name, field_names[field], length) != 0))
        field++;
    return field;
}

static int take_by_name(pose_table *from) {
    size_t taken = 0;
    for (size_t column = 0; column < stokeslet_table_columns(from->table); column++) {
        const char *name = stokeslet_table_name(from->table, column);
        size_t field = field_named(name);
        char text[128];
        snprintf(text, sizeof text, "the column \"%.60s\" is not used", name);
        if (field == FIELDS && *name)
            warn(from->path, text);
        if (field == FIELDS)
            continue;
        if (from->columns[field] != ABSENT)
            return FAIL(from->path, "two columns are named %s", field_names[field]);
        from->columns[field] = column;
        taken++;
    }
    if (!taken)
        return FAIL(from->path, "no column is named x, y, z, qw, qx, qy, qz or height");
    return EXIT_DONE;
}

static int find_columns(pose_table *from) {
    for (size_t field = 0; field < FIELDS; field++)
        from->columns[field] = ABSENT;
    for (size_t column = 0; column < stokeslet_table_columns(from->table); column++)
        if (*stokeslet_table_name(from->table, column))
            return take_by_name(from);
    return take_in_order(from);
}

static int check_height(const pose_table *from, const double normal[3]) {
    if (from->columns[HEIGHT] == ABSENT)
        return EXIT_DONE;
    if (isnan(normal[0]))
        return FAIL(from->path, "a column of heights needs --wall or --free-surface");
    for (size_t i = 0; i < 3; i++)
        if (from->columns[i] != ABSENT && normal[i] != 0)
            return FAIL(from->path, "the columns %s and height both set the height: keep one",
                        field_names[i]);
    return EXIT_DONE;
}

/* Unlike a position, a quaternion with a part left out is most likely a mistake. */
static void warn_of_partial_turn(const pose_table *from) {
    size_t parts = 0;
    for (size_t field = 3; field < POSE; field++)
        parts += from->columns[field] != ABSENT;
    if (parts % 4)
        warn(from->path, "only some of qw, qx, qy and qz have a column: the others are those of "
                         "--orientation, or of 1,0,0,0");
}

static int take_row(const pose_table *from, size_t row, const double normal[3], double pose[POSE]) {
    const double *cells =
        stokeslet_table_values(from->table) + row * stokeslet_table_columns(from->table);
    for (size_t field = 0; field < FIELDS; field++) {
        if (from->columns[field] == ABSENT)
            continue;
        double value = cells[from->columns[field]];
        if (!isfinite(value))
            return FAIL(from->path, "pose %zu has no finite number for %s", row + 1,
                        field_names[field]);
        if (field == HEIGHT)
            set_height(normal, value, pose);
        else
            pose[field] = value;
    }
    if (pose[3] == 0 && pose[4] == 0 && pose[5] == 0 && pose[6] == 0)
        return FAIL(from->path, "pose %zu has a quaternion of zeros", row + 1);
    return EXIT_DONE;
}

static int take_table(const arguments *given, const stokeslet_table *table, lab *around) {
    pose_table from = {.path = text_of(given, OPT_POSES), .table = table};
    TRY(find_columns(&from));
    TRY(check_height(&from, around->normal));
    warn_of_partial_turn(&from);
    TRY(repeat_given_pose(given, stokeslet_table_rows(table), around));
    for (size_t row = 0; row < around->pose_count; row++)
        TRY(take_row(&from, row, around->normal, around->poses + POSE * row));
    return EXIT_DONE;
}

int read_poses(const arguments *given, lab *around) {
    if (has(given, OPT_HEIGHTS))
        return spread_heights(given, around);
    if (!has(given, OPT_POSES))
        return repeat_given_pose(given, 1, around);
    const char *path = text_of(given, OPT_POSES);
    stokeslet_table *table;
    TRY(check(stokeslet_table_read(path, &table), path));
    int status = take_table(given, table, around);
    stokeslet_table_free(table);
    return status;
}
