/* A scene from the rows of its table. */
#include "core/memory.h"
#include "io/read/scene_shapes.h"
#include "scene/scene.h"

/* Guesses that many rows may need. The first of each gets a warning. */
typedef enum guess { DEFAULT_FZ, DEFAULT_QW, DEFAULT_POINT, NO_DENSITY, GUESSES } guess;

typedef struct builder {
    stokeslet_scene *scene;
    const stokeslet_scene_table *table;
    bool has_densities, warned[GUESSES];
} builder;

static stokeslet_status warn_once(builder *b, guess kind, size_t body) {
    static const char *const texts[GUESSES] = {
        "fx or fy is given without fz, so fz is -1: write 0 for none",
        "qx, qy or qz is given without qw, so qw is 1",
        "the joint has no px, py or pz, so its point is the lab's origin",
        "it has no density, as others do, and no fz, so fz is -1 N: write 0 for none"};
    if (b->warned[kind])
        return STOKESLET_OK;
    b->warned[kind] = true;
    return stokeslet_warn(&b->scene->warnings, "line %zu (body %zu): %s", b->table->rows[body].line,
                          body, texts[kind]);
}

/* Lays the cells that are not empty over the defaults, and returns their number. */
static size_t take(const stokeslet_scene_row *row, size_t first, size_t count, double scale,
                   double *values) {
    size_t given = 0;
    for (size_t k = 0; k < count; k++)
        if (!isnan(row->values[first + k]))
            values[k] = scale * row->values[first + k], given++;
    return given;
}

static stokeslet_status add_body(builder *b, size_t index, size_t shape) {
    const stokeslet_scene_row *row = b->table->rows + index;
    const double *force = row->values + STOKESLET_COLUMN_FORCE;
    stokeslet_scene_body body;
    STOKESLET_TRY(stokeslet_scene_body_defaults(&body, sizeof body));
    body.shape = shape;
    body.fixed = row->values[STOKESLET_COLUMN_FIXED] == 1;
    if (take(row, STOKESLET_COLUMN_DENSITY, 1, 1, &body.density))
        body.load[2] = 0;
    else if (isnan(force[2]) && !(isnan(force[0]) && isnan(force[1])) && !body.fixed)
        STOKESLET_TRY(warn_once(b, DEFAULT_FZ, index));
    else if (isnan(force[2]) && b->has_densities && !body.fixed)
        STOKESLET_TRY(warn_once(b, NO_DENSITY, index));
    take(row, STOKESLET_COLUMN_POSITION, 3, b->scene->scale, body.pose);
    take(row, STOKESLET_COLUMN_ORIENTATION, 4, 1, body.pose + 3);
    take(row, STOKESLET_COLUMN_FORCE, 6, 1, body.load);
    take(row, STOKESLET_COLUMN_SQUIRMER, 2, 1, body.squirmer);
    if (isnan(row->values[STOKESLET_COLUMN_ORIENTATION]) && vec3_norm(vec3_load(body.pose + 4)) > 0)
        STOKESLET_TRY(warn_once(b, DEFAULT_QW, index));
    return stokeslet_scene_add_body(b->scene, &body, NULL);
}

/* Zeros are what a script writes in the cells that a free body does not need. */
static stokeslet_status check_free(const stokeslet_scene_row *row) {
    STOKESLET_REQUIRE(
        isnan(row->values[STOKESLET_COLUMN_PARENT]),
        "it has a parent but no joint: give hinge or motor, or leave the parent empty");
    for (size_t column = STOKESLET_COLUMN_POINT; column <= STOKESLET_COLUMN_RATE; column++)
        STOKESLET_REQUIRE(!(fabs(row->values[column]) > 0),
                          "it has %s but no joint: give a parent and a joint, or leave %s empty",
                          stokeslet_scene_column_names[column],
                          stokeslet_scene_column_names[column]);
    return STOKESLET_OK;
}

static stokeslet_status add_joint(builder *b, size_t index) {
    const stokeslet_scene_row *row = b->table->rows + index;
    if (isnan(row->values[STOKESLET_COLUMN_JOINT]))
        return check_free(row);
    STOKESLET_REQUIRE(!isnan(row->values[STOKESLET_COLUMN_PARENT]),
                      "it has a joint but no parent: give that body's number, counted from 0");
    stokeslet_joint joint;
    STOKESLET_TRY(stokeslet_joint_defaults(&joint, sizeof joint));
    joint.kind = (stokeslet_joint_kind)row->values[STOKESLET_COLUMN_JOINT];
    joint.parent = (size_t)row->values[STOKESLET_COLUMN_PARENT];
    take(row, STOKESLET_COLUMN_STIFFNESS, 1, 1, &joint.stiffness);
    take(row, STOKESLET_COLUMN_RATE, 1, 1, &joint.rate);
    bool has_axis = take(row, STOKESLET_COLUMN_AXIS, 3, 1, joint.axis);
    if (!take(row, STOKESLET_COLUMN_POINT, 3, b->scene->scale, joint.point))
        STOKESLET_TRY(warn_once(b, DEFAULT_POINT, index));
    /* Without an axis, a wrong parent is still the first thing to tell. */
    stokeslet_status status = stokeslet_scene_add_joint(b->scene, index, &joint);
    if (status == STOKESLET_ERROR_ARGUMENT && !has_axis)
        return STOKESLET_FAIL(status, "%s (the row has no ax, ay or az)",
                              stokeslet_error_message());
    return status;
}

static stokeslet_status require_apart(const builder *b, stokeslet_run *run) {
    uint32_t culprits[2];
    stokeslet_status status = stokeslet_scene_require_apart(b->scene, run, culprits);
    const stokeslet_scene_row *rows = b->table->rows;
    if (status >= 0 || culprits[0] == STOKESLET_NO_BODY)
        return status;
    if (culprits[1] == STOKESLET_NO_BODY)
        return STOKESLET_FAIL(status, "line %zu: %s", rows[culprits[0]].line,
                              stokeslet_error_message());
    return STOKESLET_FAIL(status, "lines %zu and %zu: %s", rows[culprits[0]].line,
                          rows[culprits[1]].line, stokeslet_error_message());
}

static stokeslet_status fill(stokeslet_scene *scene, const stokeslet_scene_table *table,
                             const char *path, stokeslet_run *run) {
    builder b = {scene, .table = table};
    STOKESLET_SCOPED size_t *shapes = NULL;
    STOKESLET_NEW(shapes, table->count);
    for (size_t i = 0; i < table->count; i++)
        b.has_densities |= !isnan(table->rows[i].values[STOKESLET_COLUMN_DENSITY]);
    STOKESLET_TRY(stokeslet_warnings_append(&scene->warnings, &table->warnings));
    STOKESLET_TRY(stokeslet_scene_add_named_shapes(scene, table, path, run, shapes));
    for (size_t i = 0; i < table->count; i++)
        STOKESLET_TRY(stokeslet_blame_row(table->rows[i].line, i, add_body(&b, i, shapes[i])));
    for (size_t i = 0; i < table->count; i++)
        STOKESLET_TRY(stokeslet_blame_row(table->rows[i].line, i, add_joint(&b, i)));
    return require_apart(&b, run);
}

stokeslet_status stokeslet_scene_read(const char *path, const stokeslet_scene_options *options,
                                      const stokeslet_control *control, stokeslet_scene **scene) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(scene);
    *scene = NULL;
    stokeslet_run run;
    STOKESLET_SCOPED_BY(stokeslet_scene_free_at) stokeslet_scene *made = NULL;
    STOKESLET_SCOPED_BY(stokeslet_input_release) stokeslet_input input = {0};
    STOKESLET_SCOPED_BY(stokeslet_scene_table_release) stokeslet_scene_table table = {0};
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    STOKESLET_TRY(stokeslet_scene_create(options, &made));
    STOKESLET_TRY(stokeslet_input_open(&input, path, &run));
    STOKESLET_TRY(stokeslet_input_blame(&input, stokeslet_scene_table_read(&input, &table)));
    stokeslet_status status = fill(made, &table, path, &run);
    if (status == STOKESLET_ERROR_IO) /* of a body's file, so the table is not yet named */
        return STOKESLET_FAIL(status, "%s: %s", input.name, stokeslet_error_message());
    STOKESLET_TRY(stokeslet_input_blame(&input, status));
    *scene = made;
    made = NULL;
    return STOKESLET_OK;
}
