#include "solve/curved/field.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/operator.h"

#include <string.h>

/* The single-precision sums are used from this tolerance up, and this many pairs. */
#define LEAST_SUM_TOLERANCE 1e-6
#define FEWEST_SUMMED_PAIRS 1e6

typedef struct field {
    const stokeslet_curved_set *set;
    const stokeslet_green_function *green;
    const double *coefficients;
    stokeslet_point_flow flow; /* with the nodes' forces */
    stokeslet_reach_index index;
    stokeslet_sum_problem sum; /* no targets: each target sums over far elements itself */
} field;

typedef struct probe {
    const field *f;
    size_t target;
} probe;

static void add_pressure(const field *f, size_t target, vec3 weights, const double *forces) {
    size_t m = f->flow.columns;
    stokeslet_pressure_add(weights, m, forces, f->flow.pressures + target * m);
}

static void add_nodes(const field *f, const double *nodes, const double *targets, size_t target,
                      size_t element, double sign) {
    size_t m = f->flow.columns, modes = f->set->basis.modes;
    for (size_t k = element * modes; k < (element + 1) * modes; k++) {
        vec3 d = vec3_sub(vec3_load(targets + 3 * target), vec3_load(nodes + 3 * k));
        double inverse = 1 / real_max(vec3_norm(d), f->sum.kernel.radius), block[6];
        double cube = sign * inverse * inverse * inverse;
        bool apart = d.x != 0 || d.y != 0 || d.z != 0;
        stokeslet_radial_block(apart ? sign * inverse : 0, cube, d, block);
        stokeslet_block_add(block, m, f->flow.forces + 3 * m * k,
                            f->flow.velocities + 3 * m * target);
        if (f->flow.pressures)
            add_pressure(f, target, vec3_scale(d, cube / (4 * M_PI)), f->flow.forces + 3 * m * k);
    }
}

static void add_moments(const field *f, stokeslet_curved_target point, size_t target,
                        size_t element) {
    const stokeslet_basis *basis = &f->set->basis;
    size_t m = f->flow.columns, entries = stokeslet_block_entries(point.image);
    const double *coefficients = f->coefficients + 3 * m * basis->modes * element;
    double moments[9 * STOKESLET_MOST_ORDER * STOKESLET_MOST_ORDER];
    stokeslet_curved_moments(f->set->maps[element], basis, &point, moments);
    for (size_t k = 0; k < basis->modes; k++)
        (point.image ? stokeslet_general_block_add
                     : stokeslet_block_add)(moments + entries * k, m, coefficients + 3 * m * k,
                                            f->flow.velocities + 3 * m * target);
    if (!f->flow.pressures)
        return;
    point.pressure = true;
    stokeslet_curved_moments(f->set->maps[element], basis, &point, moments);
    for (size_t k = 0; k < basis->modes; k++)
        add_pressure(f, target, vec3_load(moments + entries * k), coefficients + 3 * m * k);
}

static bool reaches(const field *f, size_t element, vec3 point) {
    double reach = f->index.reaches[element];
    return box3_squared_distance(f->set->maps[element]->box, point) < reach * reach;
}

static bool is_near(const field *f, size_t target, size_t element) {
    return reaches(f, element, vec3_load(f->flow.targets + 3 * target));
}

static void take_out_node_images(const field *f, vec3 point, size_t target, size_t element) {
    size_t m = f->flow.columns, modes = f->set->basis.modes;
    for (size_t k = element * modes; k < (element + 1) * modes; k++) {
        double block[9];
        vec3 pressure;
        stokeslet_image_block(f->green, (stokeslet_image_end){point, 0},
                              (stokeslet_image_end){vec3_load(f->flow.sources + 3 * k), 0}, block,
                              &pressure);
        for (size_t e = 0; e < 9; e++)
            block[e] = -block[e];
        stokeslet_general_block_add(block, m, f->flow.forces + 3 * m * k,
                                    f->flow.velocities + 3 * m * target);
        if (f->flow.pressures)
            add_pressure(f, target, vec3_scale(pressure, -1), f->flow.forces + 3 * m * k);
    }
}

/* The images of all nodes are added later. */
static void add_integral(const field *f, size_t target, size_t element) {
    stokeslet_curved_target point = {.point = vec3_load(f->flow.targets + 3 * target),
                                     .accuracy = f->flow.tolerance};
    add_moments(f, point, target, element);
    if (!f->green)
        return;
    point.point = stokeslet_within_fluid(f->green, point.point), point.image = f->green;
    if (!reaches(f, element, stokeslet_mirror_point(f->green, point.point)))
        return;
    add_moments(f, point, target, element);
    take_out_node_images(f, point.point, target, element);
}

static stokeslet_status correct_sum(void *context, size_t element) {
    const probe *p = context;
    if (is_near(p->f, p->target, element)) {
        add_nodes(p->f, p->f->sum.sources, p->f->sum.targets, p->target, element, -1);
        add_integral(p->f, p->target, element);
    }
    return STOKESLET_OK;
}

static stokeslet_status finish_targets(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const field *f = context;
    for (size_t target = begin; target < end; target++) {
        vec3 point = vec3_load(f->flow.targets + 3 * target);
        if (f->sum.targets) {
            STOKESLET_TRY(stokeslet_bvh_visit(f->index.tree, (box3){point, point},
                                              STOKESLET_NO_GROUP, correct_sum,
                                              &(probe){f, target}));
            continue;
        }
        for (size_t e = 0; e < f->set->count; e++)
            if (is_near(f, target, e))
                add_integral(f, target, e);
            else
                add_nodes(f, f->flow.sources, f->flow.targets, target, e, 1);
    }
    return STOKESLET_OK;
}

static stokeslet_status sum_and_correct(field *f, stokeslet_run *run) {
    const stokeslet_point_flow *flow = &f->flow;
    STOKESLET_SCOPED double *sources = NULL;
    STOKESLET_SCOPED double *targets = NULL;
    STOKESLET_NEW(sources, 3 * flow->source_count);
    STOKESLET_NEW(targets, 3 * flow->target_count);
    stokeslet_snap_to_grid(flow->source_count, flow->sources, sources);
    stokeslet_snap_to_grid(flow->target_count, flow->targets, targets);
    f->sum =
        (stokeslet_sum_problem){{STOKESLET_KERNEL_OSEEN, stokeslet_node_radius(f->set, &f->index)},
                                sources,
                                flow->source_count,
                                targets,
                                flow->target_count,
                                flow->columns,
                                flow->tolerance};
    stokeslet_status status =
        stokeslet_sum_once(f->sum, run, flow->forces, flow->velocities, flow->pressures);
    if (status >= 0)
        status = stokeslet_parallel_for(run, flow->target_count, 64, finish_targets, f);
    f->sum = (stokeslet_sum_problem){0};
    return status;
}

static void field_release(field *f) {
    stokeslet_reach_index_release(&f->index);
}

stokeslet_status stokeslet_curved_field(const stokeslet_curved_set *set,
                                        const stokeslet_green_function *green,
                                        const double *coefficients, stokeslet_point_flow flow,
                                        stokeslet_run *run) {
    size_t nodes = set->count * set->basis.modes, m = flow.columns;
    STOKESLET_SCOPED double *forces = NULL;
    STOKESLET_NEW(forces, 3 * m * nodes);
    stokeslet_basis_apply(&set->basis, &set->basis.forces_to_nodes, set->count, 3 * m, coefficients,
                          forces);
    flow.sources = set->nodes, flow.source_count = nodes, flow.forces = forces;
    flow.tolerance = fmin(fmax(flow.tolerance, 1e-12), 1e-3);
    STOKESLET_SCOPED_BY(field_release)
    field f = {.set = set, .green = green, .coefficients = coefficients, .flow = flow};
    STOKESLET_TRY(stokeslet_reach_index_build(set, flow.tolerance, run, &f.index));
    if (flow.tolerance >= LEAST_SUM_TOLERANCE &&
        (double)nodes * (double)flow.target_count > FEWEST_SUMMED_PAIRS) {
        STOKESLET_TRY(sum_and_correct(&f, run));
        return stokeslet_add_image_flow(green, &flow, NULL, run);
    }
    memset(flow.velocities, 0, 3 * m * flow.target_count * sizeof(double));
    if (flow.pressures)
        memset(flow.pressures, 0, m * flow.target_count * sizeof(double));
    STOKESLET_TRY(stokeslet_parallel_for(run, flow.target_count, 16, finish_targets, &f));
    flow.tolerance = 0;
    return stokeslet_add_image_flow(green, &flow, NULL, run);
}

stokeslet_status stokeslet_curved_flow(const stokeslet_level *level,
                                       const stokeslet_green_function *green,
                                       const stokeslet_level_flow *wanted, stokeslet_run *run) {
    const stokeslet_curved_set *set = level->discretization;
    size_t rows = 3 * set->count * set->basis.modes;
    STOKESLET_SCOPED double *mixed = NULL;
    STOKESLET_NEW(mixed, rows);
    stokeslet_matrix_multiply(rows, set->columns, 1, set->coefficients, wanted->amplitudes, mixed);
    stokeslet_point_flow points = {.columns = 1,
                                   .targets = wanted->targets,
                                   .target_count = wanted->count,
                                   .tolerance = wanted->tolerance,
                                   .velocities = wanted->velocities,
                                   .pressures = wanted->pressures};
    return stokeslet_curved_field(set, green, mixed, points, run);
}
