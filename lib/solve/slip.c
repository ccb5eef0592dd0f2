#include "solve/slip.h"

#include "core/matrix.h"
#include "core/memory.h"

#include <string.h>

/* Points to a call: enough for an interpreted callback to be quick, in bounded memory. */
#define BATCH 8192

static const stokeslet_slip default_slip = {.size = sizeof default_slip, .slips = 1};

stokeslet_status stokeslet_slip_defaults(stokeslet_slip *slip, size_t size) {
    return stokeslet_struct_defaults(slip, size, &default_slip, sizeof default_slip);
}

int stokeslet_squirmer_slip(void *user, size_t count, const double *points, const double *normals,
                            double *velocities) {
    STOKESLET_GUARD;
    (void)points;
    const double *modes = user;
    if (!modes || !normals || !velocities)
        return 1;
    for (size_t i = 0; i < count; i++) {
        vec3 normal = vec3_load(normals + 3 * i);
        vec3 tangent = vec3_sub(vec3_scale(normal, normal.z), (vec3){0, 0, 1});
        vec3_store(velocities + 3 * i, vec3_scale(tangent, modes[0] + modes[1] * normal.z));
    }
    return 0;
}

/* What the callback leaves unset is not finite either. */
static stokeslet_status ask(const stokeslet_slip *slip, size_t count, const double *points,
                            const double *normals, double *answers) {
    for (size_t k = 0; k < 3 * count * slip->slips; k++)
        answers[k] = NAN;
    if (slip->callback(slip->user, count, points, normals, answers))
        return STOKESLET_FAIL(STOKESLET_ERROR_CANCELLED, "cancelled by the slip's callback");
    for (size_t k = 0; k < count * slip->slips; k++) {
        const double *at = points + 3 * (k % count);
        STOKESLET_REQUIRE(stokeslet_all_finite(answers + 3 * k, 3),
                          "slip velocity %zu of %zu is not finite at (%g, %g, %g)", k / count + 1,
                          slip->slips, at[0], at[1], at[2]);
    }
    return STOKESLET_OK;
}

/* rows is 3 x all the columns. */
static void fill_point(const stokeslet_slip_columns *columns, vec3 point, const double *answers,
                       size_t stride, double *rows) {
    size_t modes = columns->solution->modes, width = modes + stokeslet_slip_column_count(columns);
    memset(rows, 0, 3 * width * sizeof *rows);
    for (size_t mode = 0; mode < modes; mode++) {
        vec3 u = stokeslet_mode_velocity(mode, point);
        rows[mode] = u.x, rows[width + mode] = u.y, rows[2 * width + mode] = u.z;
    }
    for (size_t slip = 0; slip < columns->slip.slips; slip++) {
        size_t column = columns->summed ? 0 : slip;
        double amplitude = columns->amplitudes ? columns->amplitudes[slip] : 1;
        double speed = columns->speeds ? columns->speeds[column] : 1;
        for (size_t axis = 0; axis < 3; axis++)
            rows[axis * width + modes + column] +=
                amplitude * answers[slip * stride + axis] / speed;
    }
}

static stokeslet_status evaluate(const void *context, const stokeslet_surface_points *where,
                                 double *velocities) {
    const stokeslet_slip_columns *columns = context;
    const stokeslet_solution *solution = columns->solution;
    size_t width = solution->modes + stokeslet_slip_column_count(columns);
    size_t batch = where->count < BATCH ? where->count : BATCH;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_SCOPED double *answers = NULL;
    STOKESLET_NEW(points, 3 * batch);
    STOKESLET_NEW(answers, 3 * batch * columns->slip.slips);
    for (size_t first = 0; first < where->count; first += batch) {
        size_t count = where->count - first < batch ? where->count - first : batch;
        const double *ours = where->points + 3 * first;
        for (size_t k = 0; k < 3 * count; k++)
            points[k] = solution->center[k % 3] + solution->length * ours[k];
        STOKESLET_TRY(ask(&columns->slip, count, points, where->normals + 3 * first, answers));
        for (size_t i = 0; i < count; i++)
            fill_point(columns, vec3_load(ours + 3 * i), answers + 3 * i, 3 * count,
                       velocities + 3 * width * (first + i));
    }
    return STOKESLET_OK;
}

stokeslet_boundary_velocities stokeslet_modes_and_slips(const stokeslet_slip_columns *columns) {
    stokeslet_boundary_velocities all = stokeslet_modes(columns->solution->modes);
    if (columns->slip.slips) {
        all.columns += stokeslet_slip_column_count(columns);
        all.evaluate = evaluate, all.context = columns;
    }
    return all;
}
