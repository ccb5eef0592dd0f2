#include "solve/flow_control.h"

#include "core/matrix.h"
#include "core/memory.h"
#include "solve/influence.h"

#include <string.h>

/* A point on a corner gains little from each level, and so takes many small ones. All together they
 * may have this many times the elements that the effort allows to one. */
#define ALL_LEVELS 2
#define MOST_LEVELS 16

/* A level that leaves more of the excess than this is idle. Two may be: a new surface, and its
 * first cuts. */
#define LEAST_GAIN 0.9
#define MOST_IDLE_LEVELS 3

/* Of the tolerance: what is set aside for the sums, the accuracy of the residual, and what a step
 * aims at. */
#define SUM_SHARE 0.02
#define SAMPLE_SHARE 0.1
#define AIM 0.7

/* A longer step outruns the indicators, and a shorter one is not worth a level. */
#define LONGEST_STEP 0.13
#define SHORTEST_STEP 0.6

/* A rigid motion's flow falls no slower than this over the distance, in radii: a sphere's does. */
#define RIGID_REACH 1.5

/* Forces that are scaled to a corrected resistance are right from afar, and leave a smooth residual
 * of the correction's size. The other parts of the estimate miss about this share of it. */
#define CORRECTION_SHARE 0.5

/* A curved element's residual has many waves, and is far larger beside an edge than elsewhere. So
 * it is sampled in parts: up to this many each way, while there are no more than that many in all.
 */
#define MOST_DIVISIONS 6
#define DIVIDED_PARTS 1500.0

/* Even so its peaks fall between the samples: by up to 1.35 on the rim of a disk. */
#define CURVED_SAFETY 1.6

/* Their integrals err by a few times their accuracy. At SAMPLE_SHARE that alone would read as the
 * whole tolerance on a sphere. */
#define CURVED_SAMPLE_SHARE 0.02

/* In a narrower gap, the flux of a flat panel's residual must leave through the film. The error
 * grows as this power of the ratio, under a bead at gaps from 0.01 to 0.3. */
#define FILM_GAP 0.15
#define FILM_POWER 0.75

#define BYTES_AN_ELEMENT 1600
#define BYTES_A_POINT 120

typedef struct assessment {
    const stokeslet_controlled_flow *flow;
    size_t divisions; /* of an element, each way */
    stokeslet_residual *residuals;
    stokeslet_influence_tree tree;
    double amplitudes[STOKESLET_ALL_MODES + 1], speed, motion_error, correction, safety;
    double *errors, *geometry; /* one a point; the second is part of the first */
} assessment;

static void release_assessment(assessment *a) {
    stokeslet_influence_release(&a->tree);
    free(a->residuals);
    free(a->errors);
    free(a->geometry);
}

static double rigid_reach(vec3 point) {
    return fmin(1, RIGID_REACH / vec3_norm(point));
}

static stokeslet_status estimate_points(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    const assessment *a = context;
    for (size_t i = begin; i < end; i++) {
        vec3 point = vec3_load(a->flow->points + 3 * i);
        stokeslet_influence parts = stokeslet_influence_at(&a->tree, point);
        double reach = rigid_reach(point);
        a->geometry[i] = parts.geometry;
        a->errors[i] = a->safety * stokeslet_influence_total(parts) +
                       (a->motion_error + SUM_SHARE * a->flow->tolerance +
                        CORRECTION_SHARE * a->correction * reach) *
                           reach;
    }
    return STOKESLET_OK;
}

static stokeslet_status assess(const stokeslet_continuation *continuation, const double load[6],
                               stokeslet_run *run, assessment *a) {
    const stokeslet_controlled_flow *flow = a->flow;
    const stokeslet_level *level = continuation->level;
    double divisions = fmin(sqrt(DIVIDED_PARTS / (double)level->count), MOST_DIVISIONS);
    bool curved = level->element != &stokeslet_flat_element;
    a->divisions = curved ? (size_t)fmax(divisions, 1) : 1;
    double gap = continuation->problem.gap;
    a->safety = curved ? CURVED_SAFETY : gap > 0 ? fmax(pow(FILM_GAP / gap, FILM_POWER), 1) : 1;
    double accuracy = (curved ? CURVED_SAMPLE_SHARE : SAMPLE_SHARE) * flow->tolerance;
    size_t parts = level->count * a->divisions * a->divisions;
    STOKESLET_TRY(stokeslet_run_report(run, "estimating the flow's error", 0));
    STOKESLET_TRY(stokeslet_run_afford(
        run, BYTES_AN_ELEMENT * (double)parts + BYTES_A_POINT * (double)flow->count,
        "the estimate of the flow's error"));
    STOKESLET_NEW(a->residuals, parts);
    STOKESLET_NEW(a->errors, flow->count);
    STOKESLET_NEW(a->geometry, flow->count);
    memcpy(a->amplitudes, flow->amplitudes, level->columns * sizeof *a->amplitudes);
    STOKESLET_TRY(stokeslet_free_rigid_motion(level, load, a->amplitudes));
    STOKESLET_TRY(stokeslet_sample_residuals(&continuation->problem, level, a->divisions,
                                             a->amplitudes, accuracy, run, a->residuals,
                                             &a->speed));
    if (a->speed == 0)
        return STOKESLET_OK;
    a->motion_error = continuation->motion_error;
    a->correction = continuation->columns.slip.slips ? 0 : level->correction;
    STOKESLET_TRY(stokeslet_influence_build(a->residuals, parts, &a->tree));
    return stokeslet_parallel_for(run, flow->count, 256, estimate_points, a);
}

static stokeslet_status keep_if_best(const stokeslet_continuation *continuation,
                                     const assessment *a, stokeslet_run *run,
                                     stokeslet_controlled_flow *flow) {
    const stokeslet_level *level = continuation->level;
    double largest = 0, excess = 0;
    size_t missed = 0;
    for (size_t i = 0; i < flow->count; i++) {
        largest = a->errors[i] <= largest ? largest : a->errors[i];
        missed += !(a->errors[i] <= flow->tolerance);
        excess += a->errors[i] <= flow->tolerance ? 0 : log(a->errors[i] / flow->tolerance);
    }
    if (flow->elements && !(excess < flow->excess))
        return STOKESLET_OK;
    STOKESLET_SCOPED double *found = NULL;
    STOKESLET_NEW(found, 4 * flow->count);
    double *pressures = flow->pressures ? found + 3 * flow->count : NULL;
    stokeslet_level_flow sum = {
        a->amplitudes, flow->points, flow->count, SUM_SHARE * flow->tolerance, found, pressures};
    STOKESLET_TRY(stokeslet_run_report(run, "summing the flow", 0));
    STOKESLET_TRY(level->element->flow(level, continuation->problem.green, &sum, run));
    memcpy(flow->velocities, found, 3 * flow->count * sizeof *found);
    if (pressures)
        memcpy(flow->pressures, pressures, flow->count * sizeof *found);
    memcpy(flow->errors, a->errors, flow->count * sizeof *a->errors);
    memcpy(flow->amplitudes, a->amplitudes, level->columns * sizeof *a->amplitudes);
    flow->speed = a->speed, flow->largest_error = largest, flow->excess = excess;
    flow->missed = missed, flow->elements = level->count;
    return STOKESLET_OK;
}

/* Each missed point weighs by the share of its error that must go, so that a few hopeless ones, as
 * on a rim, do not take all the elements. */
static stokeslet_status plan(const stokeslet_level *level, bool first, const assessment *a,
                             stokeslet_run *run, stokeslet_indicator *indicators,
                             stokeslet_refinement *refinement) {
    const stokeslet_controlled_flow *flow = a->flow;
    STOKESLET_SCOPED double *weights = NULL;
    STOKESLET_SCOPED stokeslet_influence *shares = NULL;
    STOKESLET_NEW(weights, flow->count);
    STOKESLET_NEW(shares, a->tree.count);
    double aim = AIM * flow->tolerance, of_motion = 0, least = 1, geometry = 0;
    for (size_t i = 0; i < flow->count; i++) {
        if (a->errors[i] <= flow->tolerance)
            continue;
        double reach = rigid_reach(vec3_load(flow->points + 3 * i));
        double unsimplified = fmax(a->motion_error - level->reducible, 0) * reach;
        weights[i] = (1 - aim / a->errors[i]) / a->errors[i];
        of_motion += weights[i] * reach;
        least = fmin(least, aim / a->errors[i]);
        /* A finer surface undoes all cuts, so it comes first, or once cutting would gain little. */
        if (first || a->geometry[i] + unsimplified > a->errors[i] / 2)
            geometry = fmax(geometry, a->geometry[i] + unsimplified);
    }
    STOKESLET_TRY(
        stokeslet_influence_attribute(&a->tree, flow->points, weights, flow->count, run, shares));
    size_t each = a->divisions * a->divisions;
    for (size_t i = 0; i < a->tree.count; i++) {
        const float *own = level->indicators[i / each];
        double both = own[0] + own[1];
        double of_energy =
            shares[i].coherent + of_motion * a->motion_error * both / (level->error * (double)each);
        for (int d = 0; d < 2; d++)
            if (stokeslet_may_cut(level, a->residuals + i, d))
                indicators[i / each][d] +=
                    (float)((d == a->residuals[i].direction ? shares[i].along : shares[i].across) +
                            of_energy * (both > 0 ? own[d] / both : 0.5) + shares[i].geometry / 2);
    }
    /* Elements plan their cuts for an energy, which falls as the residual to the power 3/2. */
    *refinement =
        (stokeslet_refinement){.indicators = (const stokeslet_indicator *)indicators,
                               .share = fmin(fmax(pow(least, 1.5), LONGEST_STEP), SHORTEST_STEP),
                               .geometry_share = geometry > aim ? aim / (2 * geometry) : 1};
    return STOKESLET_OK;
}

static stokeslet_status refine(stokeslet_continuation *continuation, const assessment *a,
                               double most_elements, stokeslet_run *run) {
    const stokeslet_level *level = continuation->level;
    STOKESLET_SCOPED stokeslet_indicator *indicators = NULL;
    STOKESLET_NEW(indicators, level->count);
    stokeslet_refinement refinement;
    STOKESLET_TRY(plan(level, level != &continuation->finer, a, run, indicators, &refinement));
    /* A finer surface starts from uncut elements, about as many as its departure is less. It is
     * worth that only while the effort leaves room to cut them. */
    double room = 2 * (double)level->count / most_elements;
    refinement.geometry_share = room < 0.5 ? fmax(refinement.geometry_share, room) : 1;
    STOKESLET_TRY(stokeslet_continuation_refine(continuation, &refinement, run));
    /* With a slip, the level's error is that of a dissipation which may be infinite. */
    if (!continuation->obstacle && !continuation->columns.slip.slips)
        continuation->motion_error = continuation->level->error;
    return STOKESLET_OK;
}

static stokeslet_status take_step(stokeslet_continuation *continuation, const double load[6],
                                  double most_elements, int *idle_levels, stokeslet_run *run,
                                  stokeslet_controlled_flow *flow) {
    STOKESLET_SCOPED_BY(release_assessment) assessment a = {.flow = flow};
    STOKESLET_TRY(assess(continuation, load, run, &a));
    double before = flow->elements ? flow->excess : INFINITY;
    STOKESLET_TRY(keep_if_best(continuation, &a, run, flow));
    *idle_levels = flow->excess < LEAST_GAIN * before ? 0 : *idle_levels + 1;
    if (*idle_levels == MOST_IDLE_LEVELS && !continuation->obstacle)
        continuation->obstacle = "refinement has stopped gaining";
    if (!flow->missed || continuation->obstacle)
        return STOKESLET_OK;
    if ((double)continuation->level->count < most_elements)
        return refine(continuation, &a, most_elements, run);
    continuation->obstacle = "refinement has spent its effort";
    return STOKESLET_OK;
}

stokeslet_status stokeslet_control_flow(stokeslet_continuation *continuation,
                                        stokeslet_controlled_flow *flow, stokeslet_run *run) {
    const stokeslet_level *level = continuation->level;
    double load[STOKESLET_RIGID_MODES], most_elements = flow->effort * (double)level->count;
    stokeslet_matrix_multiply(STOKESLET_RIGID_MODES, level->columns, 1, level->resistance,
                              flow->amplitudes, load);
    continuation->problem.pointwise = true;
    double spent = 0;
    int idle_levels = 0;
    flow->elements = 0;
    for (int step = 1;; step++) {
        run->may_expire = flow->elements;
        spent += (double)continuation->level->count;
        bool last = step == MOST_LEVELS || spent >= ALL_LEVELS * most_elements;
        stokeslet_status status =
            take_step(continuation, load, last ? 0 : most_elements, &idle_levels, run, flow);
        run->may_expire = false;
        if (status < 0) {
            continuation->obstacle = stokeslet_obstacle(status, run);
            return flow->elements && continuation->obstacle ? STOKESLET_OK : status;
        }
        if (!flow->missed || continuation->obstacle)
            return STOKESLET_OK;
    }
}
