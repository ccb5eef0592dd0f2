/* The solver's frame has the lab's axes, the largest body's radius as its length, and the middle of
 * the bodies as its origin. The columns are six for each body, about its centroid and at a surface
 * speed near 1, and one more for all that drives them. */
#include "scene/hydro/elements.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "mesh/tank.h"
#include "solve/confined.h"
#include "solve/curved/gap.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES };

typedef struct frame {
    const stokeslet_element_scene *scene;
    vec3 origin;
    double length;
    double drive_speed; /* that the last column is divided by; 0: there is none */
    size_t rigid, columns;
    stokeslet_placed_body *placed;
    stokeslet_green_function plane;
} frame;

static void frame_release(frame *f) {
    free(f->placed);
}

/* For points of one body. */
static stokeslet_status add_slip(const frame *f, size_t body, const stokeslet_surface_points *where,
                                 double *column) {
    const stokeslet_body_slip *slip = stokeslet_slip_of(f->scene->drive, body);
    const stokeslet_swimmer *swimmer = slip ? f->scene->swimmers[body] : NULL;
    if (!swimmer || stokeslet_slip_speed(swimmer, slip) == 0)
        return STOKESLET_OK;
    quat turn = f->scene->bodies->poses[body].orientation;
    STOKESLET_SCOPED double *points = NULL;
    STOKESLET_NEW(points, (6 + 3 * swimmer->count) * where->count);
    double *normals = points + 3 * where->count, *values = normals + 3 * where->count;
    for (size_t i = 0; i < where->count; i++) {
        vec3 arm = vec3_sub(vec3_load(where->points + 3 * i), f->placed[body].center);
        vec3_store(points + 3 * i,
                   vec3_scale(quat_unrotate(turn, arm), 1 / f->placed[body].radius));
        vec3_store(normals + 3 * i, quat_unrotate(turn, vec3_load(where->normals + 3 * i)));
    }
    stokeslet_surface_points own = {where->count, points, normals, NULL};
    STOKESLET_TRY(stokeslet_swimmer_evaluate(swimmer, &own, swimmer->count, values));
    for (size_t i = 0; i < where->count; i++) {
        double u[3] = {0};
        for (size_t k = 0; k < 3 * swimmer->count; k++)
            u[k / swimmer->count] += stokeslet_slip_amplitude(swimmer, slip, k % swimmer->count) *
                                     values[3 * i * swimmer->count + k];
        vec3_store(u, quat_rotate(turn, vec3_load(u)));
        for (size_t axis = 0; axis < 3; axis++)
            column[(3 * i + axis) * f->columns] += u[axis] / f->drive_speed;
    }
    return STOKESLET_OK;
}

static void fill_point(const frame *f, size_t body, vec3 point, double *rows) {
    const double *gradient = f->scene->drive.gradient;
    vec3 arm = vec3_sub(point, f->placed[body].center);
    for (size_t mode = 0; mode < RIGID; mode++) {
        vec3 u = stokeslet_mode_velocity(mode, vec3_scale(arm, 1 / f->placed[body].radius));
        double *entry = rows + RIGID * body + mode;
        entry[0] = u.x, entry[f->columns] = u.y, entry[2 * f->columns] = u.z;
    }
    if (!gradient || f->drive_speed == 0)
        return;
    double strain[3];
    vec3_store(strain, stokeslet_strain_flow(gradient, arm));
    for (size_t axis = 0; axis < 3; axis++)
        rows[axis * f->columns + f->rigid] = -strain[axis] * f->length / f->drive_speed;
}

/* The bodies move relative to the ambient flow, whose rigid part they are given afterward. */
static stokeslet_status evaluate(const void *context, const stokeslet_surface_points *where,
                                 double *velocities) {
    const frame *f = context;
    size_t size = 3 * f->columns;
    memset(velocities, 0, where->count * size * sizeof *velocities);
    for (size_t first = 0, end = 0; first < where->count; first = end) {
        size_t body = where->bodies ? where->bodies[first] : 0;
        bool moves = body < f->scene->bodies->count;
        for (; end < where->count && (!where->bodies || where->bodies[end] == body); end++)
            if (moves)
                fill_point(f, body, vec3_load(where->points + 3 * end), velocities + end * size);
        stokeslet_surface_points part = {end - first, where->points + 3 * first,
                                         where->normals + 3 * first, NULL};
        if (moves && f->drive_speed > 0)
            STOKESLET_TRY(add_slip(f, body, &part, velocities + first * size + f->rigid));
    }
    return STOKESLET_OK;
}

static void choose_scales(frame *f, double *roughness) {
    const stokeslet_element_scene *scene = f->scene;
    const stokeslet_arrangement *bodies = scene->bodies;
    box3 box = box3_empty();
    double strain = stokeslet_strain_rate(scene->drive.gradient);
    for (size_t b = 0; b < bodies->count; b++) {
        double radius = stokeslet_shape_of(bodies, b)->radius;
        double slip = scene->drive.slips
                          ? stokeslet_slip_speed(scene->swimmers[b], scene->drive.slips + b)
                          : 0;
        box = box3_add(box, stokeslet_centroid_of(bodies, b));
        f->length = fmax(f->length, radius);
        f->drive_speed = fmax(f->drive_speed, slip + strain * radius);
        *roughness = slip > 0 ? fmax(*roughness, scene->swimmers[b]->roughness) : *roughness;
    }
    f->origin = box3_center(box);
    f->rigid = RIGID * bodies->count, f->columns = f->rigid + (f->drive_speed > 0);
}

static stokeslet_status place_bodies(frame *f, stokeslet_problem *problem) {
    const stokeslet_arrangement *bodies = f->scene->bodies;
    const stokeslet_mesh *tank = stokeslet_tank_of(bodies);
    problem->body_count = stokeslet_surface_count(bodies);
    STOKESLET_NEW(f->placed, problem->body_count);
    problem->bodies = f->placed;
    for (size_t b = 0; b < problem->body_count; b++) {
        stokeslet_placed_body *own = f->placed + b;
        vec3 center;
        if (b < bodies->count) {
            *own = stokeslet_lone_body(stokeslet_shape_of(bodies, b)->mesh);
            own->radius = stokeslet_shape_of(bodies, b)->radius;
            center = stokeslet_centroid_of(bodies, b);
            quat_matrix(bodies->poses[b].orientation, own->rotation);
        } else {
            *own = stokeslet_lone_body(tank);
            own->radius = bodies->scale * tank->info.radius, own->is_tank = true;
            own->slenderness = stokeslet_tank_slenderness(tank);
            center = vec3_scale(vec3_load(tank->info.centroid), bodies->scale);
        }
        own->center = vec3_scale(vec3_sub(center, f->origin), 1 / f->length);
        own->radius /= f->length;
    }
    if (stokeslet_plane_of(bodies, &f->plane)) {
        f->plane.height =
            fmin(stokeslet_height(&f->plane, f->origin) / f->length, STOKESLET_FARTHEST_PLANE);
        problem->green = &f->plane;
    }
    return STOKESLET_OK;
}

/* The narrowest of one surface, or of all; NULL if none is listed. */
static const stokeslet_gap *narrowest_gap(const frame *f, size_t surface) {
    const stokeslet_gap_list *list = f->scene->gaps;
    const stokeslet_gap *least = NULL;
    uint32_t name = surface < f->scene->bodies->count ? (uint32_t)surface : STOKESLET_NO_BODY;
    for (const stokeslet_gap *gap = list->gaps; gap && gap < list->gaps + list->count; gap++)
        if ((surface == SIZE_MAX || gap->bodies[0] == name || gap->bodies[1] == name) &&
            (!least || gap->width < least->width))
            least = gap;
    return least;
}

static void aim_poles(const frame *f, size_t count) {
    for (size_t b = 0; b < count; b++) {
        const stokeslet_gap *gap = narrowest_gap(f, b);
        if (gap)
            stokeslet_aim_at_gap(f->placed + b, gap->width / f->length,
                                 vec3_scale(gap->normal, -1));
    }
}

/* From the amplitudes of a body's columns to its motion. Its transpose takes a load to theirs,
 * times the frame's length. */
static void motion_of_columns(const frame *f, size_t body, double matrix[36]) {
    const stokeslet_arrangement *bodies = f->scene->bodies;
    vec3 arm = vec3_sub(bodies->poses[body].position, stokeslet_centroid_of(bodies, body));
    double radius = stokeslet_shape_of(bodies, body)->radius, motion[6];
    for (size_t mode = 0; mode < RIGID; mode++) {
        vec3_store(motion, stokeslet_mode_velocity(mode, vec3_scale(arm, 1 / radius)));
        vec3_store(motion + 3, vec3_scale((vec3){mode == 3, mode == 4, mode == 5}, 1 / radius));
        for (size_t i = 0; i < RIGID; i++)
            matrix[i * RIGID + mode] = motion[i];
    }
}

/* In place, for rows of `width` numbers. */
static void to_motions(const frame *f, size_t width, double *rows) {
    for (size_t b = 0; b < f->scene->bodies->count; b++, rows += RIGID * width) {
        double matrix[36], amplitudes[RIGID], motion[RIGID];
        motion_of_columns(f, b, matrix);
        for (size_t j = 0; j < width; j++) {
            for (size_t i = 0; i < RIGID; i++)
                amplitudes[i] = rows[i * width + j];
            stokeslet_matrix_multiply(RIGID, RIGID, 1, matrix, amplitudes, motion);
            for (size_t i = 0; i < RIGID; i++)
                rows[i * width + j] = motion[i];
        }
    }
}

/* Of a mobility of the columns. spare has as much room. */
static void to_lab(const frame *f, double *mobility, double *spare, double *blocks) {
    size_t n = f->rigid;
    to_motions(f, n, mobility);
    stokeslet_matrix_transpose(n, n, mobility, spare);
    to_motions(f, n, spare);
    for (size_t k = 0; k < n * n; k++)
        mobility[k] = spare[k] / f->length;
    stokeslet_matrix_symmetrize(n, mobility);
    for (size_t k = 0; k < RIGID * n; k++)
        blocks[k] = mobility[k / RIGID * n + k / 36 * RIGID + k % RIGID];
}

static stokeslet_status apply(void *context, stokeslet_run *run, const double *in, bool driven,
                              double *out) {
    (void)run;
    const stokeslet_solved_elements *solved = context;
    size_t n = RIGID * solved->response.bodies;
    stokeslet_matrix_multiply(n, n, 1, solved->mobility, in, out);
    for (size_t k = 0; driven && k < n; k++)
        out[k] += solved->drift[k];
    return STOKESLET_OK;
}

static stokeslet_status take_level(const frame *f, const stokeslet_level *level, double *added,
                                   stokeslet_solved_elements *solved) {
    size_t n = f->rigid, m = f->columns;
    STOKESLET_SCOPED double *factor = NULL;
    STOKESLET_NEW(factor, n * n);
    STOKESLET_NEW(solved->mobility, n * n);
    STOKESLET_NEW(solved->drift, n);
    STOKESLET_NEW(solved->blocks, RIGID * n);
    STOKESLET_NEW(solved->spared, RIGID * n);
    for (size_t i = 0; i < n; i++)
        memcpy(factor + i * n, level->resistance + i * m, n * sizeof *factor);
    if (!stokeslet_matrix_inverse_factor(n, factor, solved->mobility))
        return STOKESLET_FAIL(STOKESLET_ERROR_NUMERICAL,
                              "the resistance of %zu elements is not positive definite",
                              level->count);
    stokeslet_matrix_backward(n, n, factor, solved->mobility);
    if (m > n) {
        const double *row = level->resistance + n * m;
        double energy = row[n];
        stokeslet_matrix_multiply(n, n, 1, solved->mobility, row, solved->drift);
        for (size_t k = 0; k < n; k++)
            energy -= row[k] * solved->drift[k], solved->drift[k] *= -f->drive_speed;
        solved->drive_energy = fmax(energy, 0) * f->length * f->drive_speed * f->drive_speed;
        to_motions(f, 1, solved->drift);
    }
    to_lab(f, solved->mobility, factor, solved->blocks);
    to_lab(f, added, factor, solved->spared);
    solved->response =
        (stokeslet_response){f->scene->bodies->count, 0, 1, solved->blocks, NULL, apply, solved};
    solved->unknowns = 3 * level->count, solved->iterations = level->iterations;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_solve_on_elements(const stokeslet_element_scene *scene,
                                             stokeslet_run *run,
                                             stokeslet_solved_elements *solved) {
    STOKESLET_SCOPED_BY(frame_release) frame f = {.scene = scene};
    STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level level = {0};
    STOKESLET_SCOPED double *added = NULL;
    STOKESLET_SCOPED double *leniency = NULL;
    stokeslet_problem problem = {0};
    choose_scales(&f, &solved->roughness);
    STOKESLET_TRY(place_bodies(&f, &problem));
    STOKESLET_NEW(added, f.rigid * f.rigid);
    STOKESLET_NEW(leniency, f.rigid + 1);
    for (size_t k = 0; k < f.rigid; k++)
        added[k * (f.rigid + 1)] =
            scene->unbounded_share / ((k % RIGID < 3 ? 6 : 8) * M_PI * f.placed[k / RIGID].radius);
    leniency[f.rigid] = stokeslet_slip_leniency(solved->roughness);
    problem.velocities = (stokeslet_boundary_velocities){
        f.columns, f.rigid, 0, evaluate, &f, scene->unbounded_share > 0 ? added : NULL, leniency};
    const stokeslet_gap *least = narrowest_gap(&f, SIZE_MAX);
    problem.gap = least ? least->width / f.length : problem.body_count > 1 || problem.green;
    const stokeslet_element *element = stokeslet_choose_element(&problem, scene->tolerance);
    problem.tolerance = fmax(scene->tolerance, element->least_tolerance);
    if (element != &stokeslet_flat_element)
        aim_poles(&f, problem.body_count);
    stokeslet_status status = stokeslet_adapt(&problem, element, run, &level, &solved->obstacle);
    STOKESLET_TRY(status);
    solved->error = level.error;
    return take_level(&f, &level, added, solved);
}

void stokeslet_solved_elements_release(stokeslet_solved_elements *solved) {
    free(solved->mobility);
    free(solved->blocks);
    free(solved->drift);
    free(solved->spared);
    *solved = (stokeslet_solved_elements){0};
}
