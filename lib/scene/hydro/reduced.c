#include "scene/hydro/reduced.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "scene/hydro/members.h"

enum { RIGID = STOKESLET_RIGID_MODES, STRAINS = STOKESLET_STRAINS };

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

/* The load goes to the centroid, to the body's axes and size, and through the resistance's factor.
 */
static void set_whitening(stokeslet_placed_model *own, quat orientation, vec3 centroid) {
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

static void set_sources(stokeslet_placed_model *own, quat orientation, const double *gradient,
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
    stokeslet_placed_model *own = r->members + index;
    if (stokeslet_is_tank(r, index)) {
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
        stokeslet_placed_model *own = r->members + index;
        size_t degree = scene->degrees[index];
        own->shape = scene->shapes[index], own->model = own->shape->models + scene->ranks[index];
        own->width = degree ? stokeslet_mode_count(degree) : own->model->width;
        own->first_mode = *modes, *modes += own->width - (stokeslet_is_tank(r, index) ? 0 : RIGID);
        r->first_node[index + 1] = r->first_node[index] + own->model->count;
        r->widest = (size_t)fmax((double)r->widest,
                                 fmax((double)own->width, 3 * (double)own->model->count));
        sources += degree ? STOKESLET_DRIVEN_MODES : own->model->sources;
        emitted += degree ? own->width * r->response.columns : 0;
    }
    STOKESLET_NEW(r->sources, sources);
    STOKESLET_NEW(r->emitted, emitted);
    for (size_t index = r->count; index-- > 0;) {
        stokeslet_placed_model *own = r->members + index;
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

static double wall_speed(const stokeslet_placed_model *own) {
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
        const stokeslet_placed_model *own = r->members + index;
        for (size_t i = 0; i < own->model->count; i++)
            points[r->first_node[index] + i] = vec3_add_scaled(
                center, own->radius, mat3_apply(own->rotation, own->model->points[i]));
        spacings[index] = own->radius * own->model->spacing, plane_softness[index] = 1;
        r->groups[index] = (stokeslet_mode_group){
            own->width - (stokeslet_is_tank(r, index) ? 0 : RIGID), wall_speed(own)};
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
    r->response = (stokeslet_response){.bodies = scene->bodies->count,
                                       .columns = columns,
                                       .apply = stokeslet_reduced_apply,
                                       .context = r};
    r->count = stokeslet_surface_count(scene->bodies);
    STOKESLET_TRY(lay_out(scene, r));
    STOKESLET_TRY(stokeslet_sphere_neighbors_find(scene->bodies, scene->gaps, scene->degrees, run,
                                                  &r->neighbors));
    return couple(scene, tolerance, run, r);
}

double stokeslet_reduced_speed(const stokeslet_reduced *reduced, size_t body,
                               const stokeslet_levers *levers) {
    return stokeslet_is_tank(reduced, body)
               ? wall_speed(reduced->members + body)
               : stokeslet_swiftness(levers, reduced->blocks + 36 * body);
}
