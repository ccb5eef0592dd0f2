/* With T a model's forces and G the coupling, the operator is 1 + T^T G T on the amplitudes. A body
 * of radius r has forces and velocities of root r times its model's, which keeps the 1. */
#include "scene/hydro/reduced.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "core/product.h"
#include "scene/hydro/coupling.h"
#include "scene/hydro/neighbors.h"

#include <string.h>

enum { RIGID = STOKESLET_RIGID_MODES, STRAINS = STOKESLET_STRAINS };

typedef struct member {
    const stokeslet_solved_shape *shape;
    const stokeslet_reduced_model *model;
    double rotation[9], radius;
    double whitening[36]; /* from the load to the first six amplitudes */
    size_t first_mode;    /* a tank's modes include those six */
    size_t width;         /* its amplitudes: those of the model, and on a sphere perhaps more */
    double *sources;      /* of the model; for a sphere, the amplitudes that they add */
    double *emitted;      /* of a sphere: its modes in the present product; else NULL */
} member;

struct stokeslet_reduced {
    stokeslet_response response;
    size_t count, widest;
    member *members;
    size_t *first_node;
    stokeslet_coupling *coupling;
    stokeslet_sphere_neighbors neighbors;
    double *blocks, *sources, *emitted;
    stokeslet_mode_group *groups;
    double *forces, *velocities; /* at the nodes, in the lab */
};

void stokeslet_reduced_free_at(stokeslet_reduced **reduced) {
    stokeslet_reduced *r = *reduced;
    if (!r)
        return;
    stokeslet_coupling_free_at(&r->coupling);
    stokeslet_sphere_neighbors_release(&r->neighbors);
    void *arrays[] = {r->emitted, r->members, r->first_node, r->blocks, r->groups,
                      r->sources, r->forces,  r->velocities, r};
    for (size_t k = 0; k < sizeof arrays / sizeof *arrays; k++)
        free(arrays[k]);
    *reduced = NULL;
}

const stokeslet_response *stokeslet_reduced_response(const stokeslet_reduced *reduced) {
    return &reduced->response;
}

/* One product with the operator. */
typedef struct product {
    const stokeslet_reduced *reduced;
    stokeslet_isa isa;
    const double *in;
    bool driven;
    double *out;
} product;

static bool is_tank(const stokeslet_reduced *r, size_t index) {
    return index == r->response.bodies;
}

static size_t first_row(const stokeslet_reduced *r, size_t index) {
    return 6 * r->response.bodies + r->members[index].first_mode;
}

static void gather_amplitudes(const product *p, size_t index, double *amplitudes) {
    const stokeslet_reduced *r = p->reduced;
    const member *own = r->members + index;
    size_t m = r->response.columns, loaded = is_tank(r, index) ? 0 : RIGID;
    if (loaded)
        stokeslet_matrix_multiply(RIGID, RIGID, m, own->whitening, p->in + 6 * index * m,
                                  amplitudes);
    memcpy(amplitudes + loaded * m, p->in + first_row(r, index) * m,
           (own->width - loaded) * m * sizeof *amplitudes);
}

/* Of vectors at the nodes: to the lab, or back. */
static void turn(const member *own, bool back, size_t m, const double *from, double *to) {
    double matrix[9];
    for (size_t k = 0; k < 9; k++)
        matrix[k] = sqrt(own->radius) * own->rotation[back ? k % 3 * 3 + k / 3 : k];
    memset(to, 0, 3 * own->model->count * m * sizeof *to);
    for (size_t i = 0; i < own->model->count; i++)
        stokeslet_general_block_add(matrix, m, from + 3 * i * m, to + 3 * i * m);
}

static stokeslet_status spread(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    size_t m = r->response.columns;
    STOKESLET_SCOPED double *amplitudes = NULL;
    STOKESLET_NEW_UNSET(amplitudes, 2 * r->widest * m);
    double *forces = amplitudes + r->widest * m;
    for (size_t index = begin; index < end; index++) {
        const member *own = r->members + index;
        const stokeslet_reduced_model *model = own->model;
        size_t n = 3 * model->count;
        gather_amplitudes(p, index, amplitudes);
        for (size_t k = RIGID; p->driven && own->emitted && k < STOKESLET_DRIVEN_MODES; k++)
            amplitudes[k] += own->sources[k];
        memset(forces, 0, n * m * sizeof *forces);
        stokeslet_add_product(
            p->isa, stokeslet_times(n, model->width, m, model->forces, amplitudes, forces));
        if (p->driven)
            stokeslet_add_product(
                p->isa,
                stokeslet_times(n, model->sources, 1, model->source_forces, own->sources, forces));
        turn(own, false, m, forces, r->forces + 3 * r->first_node[index] * m);
        if (own->emitted)
            stokeslet_sort_sphere_modes(
                m, true, memcpy(own->emitted, amplitudes, own->width * m * sizeof *amplitudes));
    }
    return STOKESLET_OK;
}

static void add_neighbors(const product *p, size_t index, double *spare, double *work) {
    const stokeslet_reduced *r = p->reduced;
    const stokeslet_sphere_neighbors *near = &r->neighbors;
    size_t m = r->response.columns;
    stokeslet_sort_sphere_modes(m, true, work);
    for (size_t k = near->first[index]; k < near->first[index + 1]; k++) {
        const stokeslet_sphere_pair *pair = near->pairs + near->pair_of[k];
        stokeslet_sphere_pair_apply(pair, pair->bodies[0] != index, m, p->isa,
                                    r->members[near->others[k]].emitted, spare, work);
    }
    stokeslet_sort_sphere_modes(m, false, work);
    for (size_t k = 0; p->driven && k < RIGID; k++)
        work[k] -= r->members[index].sources[k];
}

static stokeslet_status collect(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    size_t m = r->response.columns;
    STOKESLET_SCOPED double *work = NULL;
    STOKESLET_NEW_UNSET(work, 4 * r->widest * m);
    double *spare = work + r->widest * m, back[36];
    for (size_t index = begin; index < end; index++) {
        const member *own = r->members + index;
        const stokeslet_reduced_model *model = own->model;
        size_t loaded = is_tank(r, index) ? 0 : RIGID;
        gather_amplitudes(p, index, work);
        turn(own, true, m, r->velocities + 3 * r->first_node[index] * m, spare);
        stokeslet_add_product(p->isa, stokeslet_transposed_times(model->width, 3 * model->count, m,
                                                                 model->forces, spare, work));
        if (p->driven)
            stokeslet_add_product(p->isa, stokeslet_times(RIGID, model->sources, 1, model->drifts,
                                                          own->sources, work));
        if (own->emitted)
            add_neighbors(p, index, spare, work);
        memcpy(p->out + first_row(r, index) * m, work + loaded * m,
               (own->width - loaded) * m * sizeof *work);
        stokeslet_matrix_transpose(RIGID, RIGID, own->whitening, back);
        if (loaded)
            stokeslet_matrix_multiply(RIGID, RIGID, m, back, work, p->out + 6 * index * m);
    }
    return STOKESLET_OK;
}

static size_t grain_of(const stokeslet_reduced *r) {
    return 1 + r->count / 64;
}

static stokeslet_status find_flow(stokeslet_reduced *r, product *p, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_parallel_for(run, r->count, grain_of(r), spread, p));
    return stokeslet_coupling_apply(r->coupling, run, r->forces, r->velocities);
}

static stokeslet_status apply(void *context, stokeslet_run *run, const double *in, bool driven,
                              double *out) {
    product p = {context, run->isa, in, driven, out};
    STOKESLET_TRY(find_flow(context, &p, run));
    return stokeslet_parallel_for(run, p.reduced->count, grain_of(p.reduced), collect, &p);
}

/* The load goes to the centroid, to the body's axes and size, and through the resistance's factor.
 */
static void set_whitening(member *own, quat orientation, vec3 centroid) {
    double root = sqrt(own->radius);
    for (size_t k = 0; k < RIGID; k++) {
        vec3 unit = quat_unrotate(orientation, (vec3){k % 3 == 0, k % 3 == 1, k % 3 == 2});
        double load[6];
        vec3_store(load, vec3_scale(unit, k < 3 ? 1 / root : 0));
        vec3_store(load + 3,
                   vec3_scale(k < 3 ? vec3_cross(unit, centroid) : unit, 1 / (root * own->radius)));
        for (size_t i = 0; i < RIGID; i++)
            own->whitening[i * RIGID + k] = load[i];
    }
    stokeslet_matrix_forward(RIGID, RIGID, own->model->factor, own->whitening);
}

static void set_sources(member *own, quat orientation, const double *gradient,
                        const stokeslet_body_slip *slip) {
    double root = sqrt(own->radius);
    for (int axis = 0; gradient && axis < 3; axis++) {
        vec3 unit = {axis == 0, axis == 1, axis == 2};
        vec3 flow = quat_unrotate(orientation,
                                  stokeslet_strain_flow(gradient, quat_rotate(orientation, unit)));
        for (size_t k = 0; k < STRAINS; k++)
            own->sources[k] +=
                root * own->radius * vec3_dot(flow, stokeslet_mode_velocity(RIGID + k, unit));
    }
    for (size_t k = 0; k < own->shape->swimmer.count; k++)
        own->sources[STRAINS + k] = root * stokeslet_slip_amplitude(&own->shape->swimmer, slip, k);
}

/* Returns its center. */
static vec3 place_member(const stokeslet_reduced_scene *scene, size_t index, stokeslet_reduced *r) {
    const stokeslet_arrangement *bodies = scene->bodies;
    member *own = r->members + index;
    if (is_tank(r, index)) {
        const stokeslet_mesh_info *tank = &stokeslet_tank_of(bodies)->info;
        own->radius = bodies->scale * tank->radius;
        quat_matrix((quat){.w = 1}, own->rotation);
        return vec3_scale(vec3_load(tank->centroid), bodies->scale);
    }
    const stokeslet_body_shape *shape = stokeslet_shape_of(bodies, index);
    quat orientation = bodies->poses[index].orientation;
    own->radius = shape->radius;
    quat axes = own->emitted ? (quat){.w = 1} : orientation;
    const stokeslet_body_slip *slip = stokeslet_slip_of(scene->drive, index);
    quat_matrix(axes, own->rotation);
    set_whitening(own, axes, quat_unrotate(axes, quat_rotate(orientation, shape->centroid)));
    if (own->emitted)
        stokeslet_drive_sphere(own->shape->models + STOKESLET_DRIVING_RANK, own->radius,
                               orientation, scene->drive.gradient, slip, own->sources);
    else
        set_sources(own, orientation, scene->drive.gradient, slip);
    stokeslet_matrix_transpose_multiply(RIGID, own->whitening, own->whitening,
                                        r->blocks + 36 * index);
    return stokeslet_centroid_of(bodies, index);
}

static stokeslet_status lay_out(const stokeslet_reduced_scene *scene, stokeslet_reduced *r) {
    size_t sources = 0, emitted = 0, *modes = &r->response.modes;
    STOKESLET_NEW(r->members, r->count);
    STOKESLET_NEW(r->first_node, r->count + 1);
    for (size_t index = 0; index < r->count; index++) {
        member *own = r->members + index;
        size_t degree = scene->degrees[index];
        own->shape = scene->shapes[index], own->model = own->shape->models + scene->ranks[index];
        own->width = degree ? stokeslet_mode_count(degree) : own->model->width;
        own->first_mode = *modes, *modes += own->width - (is_tank(r, index) ? 0 : RIGID);
        r->first_node[index + 1] = r->first_node[index] + own->model->count;
        r->widest = (size_t)fmax((double)r->widest,
                                 fmax((double)own->width, 3 * (double)own->model->count));
        sources += degree ? STOKESLET_DRIVEN_MODES : own->model->sources;
        emitted += degree ? own->width * r->response.columns : 0;
    }
    STOKESLET_NEW(r->sources, sources);
    STOKESLET_NEW(r->emitted, emitted);
    for (size_t index = r->count; index-- > 0;) {
        member *own = r->members + index;
        own->sources = r->sources + (sources -= scene->degrees[index] ? STOKESLET_DRIVEN_MODES
                                                                      : own->model->sources);
        if (scene->degrees[index])
            own->emitted = r->emitted + (emitted -= own->width * r->response.columns);
    }
    STOKESLET_NEW(r->blocks, 36 * r->response.bodies);
    STOKESLET_NEW(r->groups, r->count);
    STOKESLET_NEW(r->forces, 3 * r->first_node[r->count] * r->response.columns);
    STOKESLET_NEW(r->velocities, 3 * r->first_node[r->count] * r->response.columns);
    r->response.blocks = r->blocks, r->response.groups = r->groups;
    return STOKESLET_OK;
}

static double wall_speed(const member *own) {
    return 1 / (own->model->factor[0] * sqrt(own->radius));
}

static stokeslet_status couple(const stokeslet_reduced_scene *scene, double tolerance,
                               stokeslet_run *run, stokeslet_reduced *r) {
    STOKESLET_SCOPED vec3 *points = NULL;
    STOKESLET_SCOPED double *spacings = NULL;
    STOKESLET_SCOPED stokeslet_near_bodies *pairs = NULL;
    STOKESLET_NEW(points, r->first_node[r->count]);
    STOKESLET_NEW(spacings, 2 * r->count);
    double *plane_softness = spacings + r->count;
    STOKESLET_NEW(pairs, scene->gaps->count);
    for (size_t index = 0; index < r->count; index++) {
        vec3 center = place_member(scene, index, r);
        const member *own = r->members + index;
        for (size_t i = 0; i < own->model->count; i++)
            points[r->first_node[index] + i] = vec3_add_scaled(
                center, own->radius, mat3_apply(own->rotation, own->model->points[i]));
        spacings[index] = own->radius * own->model->spacing, plane_softness[index] = 1;
        r->groups[index] =
            (stokeslet_mode_group){own->width - (is_tank(r, index) ? 0 : RIGID), wall_speed(own)};
    }
    stokeslet_green_function green;
    stokeslet_node_cloud cloud = {r->count,
                                  r->first_node,
                                  points,
                                  spacings,
                                  pairs,
                                  0,
                                  r->neighbors.first,
                                  r->neighbors.others,
                                  plane_softness,
                                  .green =
                                      stokeslet_plane_of(scene->bodies, &green) ? &green : NULL};
    for (size_t k = 0; k < scene->gaps->count; k++) {
        const stokeslet_gap *gap = scene->gaps->gaps + k;
        size_t other = gap->bodies[1] == STOKESLET_NO_BODY ? r->response.bodies : gap->bodies[1];
        if (other == r->count)
            plane_softness[gap->bodies[0]] = scene->softness[k];
        else if (!stokeslet_is_between_spheres(scene->bodies, scene->degrees, gap) &&
                 gap->width < scene->softness[k] * (spacings[gap->bodies[0]] + spacings[other]))
            pairs[cloud.pair_count++] =
                (stokeslet_near_bodies){{gap->bodies[0], other}, scene->softness[k]};
    }
    return stokeslet_coupling_create(&cloud, r->response.columns, tolerance, run, &r->coupling);
}

stokeslet_status stokeslet_reduced_create(const stokeslet_reduced_scene *scene, size_t columns,
                                          double tolerance, stokeslet_run *run,
                                          stokeslet_reduced **reduced) {
    STOKESLET_NEW(*reduced, 1);
    stokeslet_reduced *r = *reduced;
    r->response = (stokeslet_response){
        .bodies = scene->bodies->count, .columns = columns, .apply = apply, .context = r};
    r->count = stokeslet_surface_count(scene->bodies);
    STOKESLET_TRY(lay_out(scene, r));
    STOKESLET_TRY(stokeslet_sphere_neighbors_find(scene->bodies, scene->gaps, scene->degrees, run,
                                                  &r->neighbors));
    return couple(scene, tolerance, run, r);
}

static stokeslet_status find_energies(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const product *p = context;
    const stokeslet_reduced *r = p->reduced;
    STOKESLET_SCOPED double *flow = NULL;
    STOKESLET_NEW(flow, 2 * r->widest);
    double *weighted = flow + r->widest;
    for (size_t index = begin; index < end; index++) {
        const member *own = r->members + index;
        size_t order = STRAINS + 3 * own->model->count;
        double loaded = 0, free = 0;
        p->out[index] = 0;
        if (!own->model->doubt)
            continue;
        gather_amplitudes(p, index, flow);
        for (size_t k = 0; k < RIGID; k++)
            loaded += own->model->rigid_error * flow[k] * flow[k];
        memcpy(flow, own->sources, STRAINS * sizeof *flow);
        turn(own, true, 1, r->velocities + 3 * r->first_node[index], flow + STRAINS);
        memset(weighted, 0, order * sizeof *weighted);
        stokeslet_add_product(p->isa,
                              stokeslet_times(order, order, 1, own->model->doubt, flow, weighted));
        for (size_t k = 0; k < order; k++)
            free += flow[k] * weighted[k];
        p->out[index] = loaded + fmax(free, 0) + 1 * sqrt(loaded * fmax(free, 0));
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_reduced_energies(stokeslet_reduced *reduced, const double *state,
                                            stokeslet_run *run, double *energies) {
    product p = {reduced, run->isa, state, true, energies};
    bool doubted = false;
    for (size_t index = 0; index < reduced->count; index++)
        doubted |= reduced->members[index].model->doubt != NULL;
    if (doubted)
        STOKESLET_TRY(find_flow(reduced, &p, run));
    return stokeslet_parallel_for(run, reduced->count, grain_of(reduced), find_energies, &p);
}

double stokeslet_reduced_speed(const stokeslet_reduced *reduced, size_t body,
                               const stokeslet_levers *levers) {
    return is_tank(reduced, body) ? wall_speed(reduced->members + body)
                                  : stokeslet_swiftness(levers, reduced->blocks + 36 * body);
}
