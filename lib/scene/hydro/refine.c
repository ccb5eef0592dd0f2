#include "scene/hydro/refine.h"

#include "core/memory.h"

#include <string.h>

/* The error that is claimed for each unit of the change between ranks. Among spheres the error
 * reached 0.7 times it. Other nodes err irregularly: over 2,000 solves the error reached 1.7
 * times the change, for a disk by a wall. In a narrow gap it falls only as the spacing, and up to
 * the last number times as wide it is not yet sure to do better. */
#define SPHERE_CLAIM 1.6
#define CLAIM 2.5
#define NARROW_CLAIM 3.5
#define NEARLY_NARROW 1.6

/* A part of the error is mended once it is over this share of the tolerance, and then made about
 * this much. Films are many, but each moves its own bodies. */
#define SHAPE_SHARE 0.55
#define SHAPE_AIM 0.35
#define FILM_SHARE 0.25

/* Bodies with at least this share of the greatest change get a higher rank, with their neighbors.
 */
#define MARKED_SHARE 0.3

/* A change under this share of the tolerance lets the next solve try lower ranks. */
#define SPARE_SHARE 0.12

/* Nodes that all but meet would overstate a film, or leave the operator indefinite. So their forces
 * are spread more widely in a narrow gap, and more still where dampers make up for that. If the
 * operator is indefinite all the same, all are spread further by steps. */
#define NARROW_SOFTNESS 1.5
#define DAMPED_SOFTNESS 2.5
#define SOFTENING 1.5
#define GREATEST_SOFTENING 5

/* Ranks are raised no more once this many raises in a row have each left over this share. */
#define MOST_STALLS 2
#define STALLED_SHARE 0.8

/* Only a guard: five are many. */
#define MOST_ROUNDS 12

/* Of a film's solve: the loosest that the elements' estimate is calibrated for. */
#define LOOSEST_FILM 1e-2

/* A shape is solved no closer than this share of the tolerance. */
#define LEAST_STRICTNESS 0.01

/* Where a shape's error is over this many times its rigid block's, the finer flows are at fault. */
#define FINER_FLOWS 3.5

typedef struct refinement {
    stokeslet_resolution *resolution;
    const stokeslet_goal *goal;
    stokeslet_run *run;
    stokeslet_narrow_gap *films; /* one for each gap; only those with a gap are narrow */
    stokeslet_constraint *dampers;
    size_t damper_capacity;
    stokeslet_judgement judgement;
    double truncation, shape_error, film_error;
    double last_truncation, softening;
    int stalls;
    bool last_was_whole; /* all ranks were raised */
} refinement;

static void refinement_release(refinement *r) {
    free(r->films);
    free(r->dampers);
    free(r->judgement.changes);
    free(r->judgement.shape_errors);
}

static stokeslet_narrow_gap *films_end(const refinement *r) {
    return r->films + r->resolution->gaps->count;
}

static stokeslet_status solve_film(const refinement *r, stokeslet_narrow_gap *film, double weight) {
    double tolerance = fmin(FILM_SHARE * r->resolution->tolerance / weight, LOOSEST_FILM);
    stokeslet_status status = stokeslet_solve_narrow_gap(r->resolution, tolerance, r->run, film);
    /* A film that cannot be solved stays in the estimate. */
    if (status == STOKESLET_ERROR_MEMORY || status == STOKESLET_ERROR_NUMERICAL)
        film->tolerance = 0, film->error = INFINITY;
    return film->tolerance == 0 ? STOKESLET_OK : status;
}

static bool is_solved(const stokeslet_narrow_gap *film) {
    return film->gap && isfinite(film->tolerance) && isfinite(film->error);
}

/* A gap that has dampers keeps them. */
static void find_films(const refinement *r) {
    const stokeslet_resolution *resolution = r->resolution;
    for (size_t k = 0; k < resolution->gaps->count; k++) {
        const stokeslet_gap *gap = resolution->gaps->gaps + k;
        bool narrow = stokeslet_is_narrow(resolution, gap, false);
        if (narrow && !r->films[k].gap)
            stokeslet_narrow_gap_start(resolution, gap, r->films + k);
        else if (!narrow && !is_solved(r->films + k))
            r->films[k].gap = NULL;
    }
}

static stokeslet_status solve_twice(refinement *r) {
    for (size_t k = 0; k < r->resolution->gaps->count; k++)
        r->resolution->softness[k] = r->softening * (is_solved(r->films + k) ? DAMPED_SOFTNESS
                                                     : r->films[k].gap       ? NARROW_SOFTNESS
                                                                             : 1);
    for (int fine = 0; fine < 2; fine++) {
        size_t count = 0;
        for (stokeslet_narrow_gap *film = r->films; film < films_end(r); film++) {
            if (!is_solved(film))
                continue;
            STOKESLET_TRY(
                stokeslet_reserve(&r->dampers, &r->damper_capacity, count + 6, sizeof *r->dampers));
            STOKESLET_TRY(
                stokeslet_add_dampers(r->resolution, fine, r->run, film, r->dampers, &count));
        }
        STOKESLET_TRY(r->goal->solve(r->goal->context, fine, r->dampers, count, r->run));
    }
    return r->goal->judge(r->goal->context, r->run, &r->judgement);
}

static double weight_of(const refinement *r, const stokeslet_narrow_gap *film) {
    return r->judgement.motions ? stokeslet_film_speed(film, r->judgement.motions) : 1;
}

/* A film with no dampers may stop all of the motion across it, which in a matrix is an error of
 * many times the true motion. */
static double error_of(const refinement *r, const stokeslet_narrow_gap *film) {
    if (!film->gap)
        return 0;
    if (!is_solved(film))
        return r->judgement.motions
                   ? weight_of(r, film)
                   : pow(2 * stokeslet_narrow_width(r->resolution, film->gap, false) /
                             film->gap->width,
                         STOKESLET_FILM_POWER);
    return r->judgement.motions ? stokeslet_damped_film_error(film, r->judgement.motions)
                                : film->error + film->excess;
}

static double claim_of(const refinement *r) {
    const stokeslet_resolution *resolution = r->resolution;
    for (size_t k = 0; k < resolution->gaps->count; k++) {
        const stokeslet_gap *gap = resolution->gaps->gaps + k;
        if (r->films[k].gap ||
            gap->width < NEARLY_NARROW * stokeslet_narrow_width(resolution, gap, false))
            return NARROW_CLAIM;
    }
    for (size_t b = 0; b < resolution->count; b++)
        if (!resolution->shapes[b]->is_sphere)
            return CLAIM;
    return SPHERE_CLAIM;
}

static double estimate(refinement *r) {
    r->shape_error = r->film_error = 0;
    for (size_t b = 0; b < r->resolution->count; b++)
        r->shape_error = fmax(r->shape_error, r->judgement.shape_errors[b]);
    for (const stokeslet_narrow_gap *film = r->films; film < films_end(r); film++)
        r->film_error = fmax(r->film_error, error_of(r, film));
    r->truncation = claim_of(r) * r->judgement.change;
    return r->truncation + r->shape_error + r->film_error + r->judgement.other;
}

static void raise_marked(const stokeslet_resolution *resolution, const bool *marked, bool *mended) {
    for (size_t b = 0; b < resolution->count; b++)
        if (marked[b] && stokeslet_can_raise(resolution, b))
            ++*stokeslet_raise_of(resolution, b), *mended = true;
}

/* A gap that more nodes would resolve gets those. */
static stokeslet_status mend_films(const refinement *r, bool *mended) {
    STOKESLET_SCOPED bool *marked = NULL;
    STOKESLET_NEW(marked, r->resolution->count + 1);
    for (stokeslet_narrow_gap *film = r->films; film < films_end(r); film++) {
        double allowed = FILM_SHARE * r->resolution->tolerance;
        if (!film->gap || !(weight_of(r, film) * fmin(film->tolerance, 1) > 1.5 * allowed) ||
            !(error_of(r, film) > allowed) || film->error > film->tolerance)
            continue;
        if (!stokeslet_is_narrow(r->resolution, film->gap, true) && !is_solved(film)) {
            marked[film->gap->bodies[0]] = marked[stokeslet_far_side(r->resolution, film->gap)] =
                true;
            continue;
        }
        STOKESLET_TRY(
            stokeslet_run_report(r->run, "solving narrow gaps",
                                 (double)(film - r->films) / (double)r->resolution->gaps->count));
        STOKESLET_TRY(solve_film(r, film, weight_of(r, film)));
        *mended = true;
    }
    raise_marked(r->resolution, marked, mended);
    return STOKESLET_OK;
}

static bool mend_shapes(const refinement *r, double share) {
    const stokeslet_resolution *resolution = r->resolution;
    bool mended = false;
    for (size_t b = 0; b < resolution->count; b++) {
        stokeslet_known_shape *known = resolution->known[b];
        const stokeslet_solved_basis *basis = &known->solved.basis;
        const stokeslet_solution *alone = known->solved.alone;
        double error = r->judgement.shape_errors[b], tolerance = resolution->tolerance;
        if (!(error > share * tolerance) || !alone || alone->obstacle || basis->obstacle ||
            known->mended == resolution->fluid->rounds)
            continue;
        double step = fmin(SHAPE_AIM * tolerance / error, 0.6), strictness = known->strictness;
        bool finer_flows = basis->rank && known->leniency > 1 && error > FINER_FLOWS * basis->error;
        known->mended = resolution->fluid->rounds;
        if (finer_flows)
            known->leniency = fmax(known->leniency * step * step / 2, 1);
        else
            known->strictness =
                fmax(fmin(strictness, M_SQRT2 * alone->error_estimate / tolerance) * step,
                     LEAST_STRICTNESS);
        mended |= finer_flows || known->strictness < strictness;
    }
    return mended;
}

/* All are raised if raising a few did not halve the change. */
static stokeslet_status raise_ranks(refinement *r, bool *mended) {
    const stokeslet_resolution *resolution = r->resolution;
    const double *changes = r->judgement.changes;
    STOKESLET_SCOPED bool *marked = NULL;
    STOKESLET_NEW(marked, resolution->count + 1);
    double bar = 0;
    for (size_t b = 0; r->truncation < 0.5 * r->last_truncation && b < resolution->count; b++)
        bar = fmax(bar, MARKED_SHARE * changes[b]);
    for (size_t k = 0; k < resolution->gaps->count; k++) {
        const stokeslet_gap *gap = resolution->gaps->gaps + k;
        size_t first = gap->bodies[0], second = stokeslet_far_side(resolution, gap);
        marked[second] |= changes[first] >= bar;
        marked[first] |= second < resolution->count && changes[second] >= bar;
    }
    for (size_t b = 0; b < resolution->count; b++)
        marked[b] |= changes[b] >= bar;
    r->stalls =
        r->truncation > STALLED_SHARE * r->last_truncation && r->last_was_whole ? r->stalls + 1 : 0;
    r->last_was_whole = bar == 0;
    if (r->stalls < MOST_STALLS)
        raise_marked(resolution, marked, mended);
    r->last_truncation = r->truncation;
    return STOKESLET_OK;
}

/* Films come first: without their dampers the rest is not worth judging. */
static stokeslet_status mend(refinement *r, bool *mended) {
    double tolerance = r->resolution->tolerance;
    STOKESLET_TRY(mend_films(r, mended));
    if (*mended)
        return STOKESLET_OK;
    double rest = fmin(r->shape_error, SHAPE_SHARE * tolerance) + r->judgement.other;
    if (r->truncation + r->film_error > fmax(tolerance - rest, 0.3 * fmax(tolerance, rest)))
        STOKESLET_TRY(raise_ranks(r, mended));
    if (r->truncation < 10 * tolerance)
        *mended |= mend_shapes(r, *mended ? SHAPE_SHARE : SHAPE_AIM);
    return STOKESLET_OK;
}

static void lower_ranks(const refinement *r) {
    for (size_t b = 0; b < r->resolution->count; b++)
        if (*stokeslet_raise_of(r->resolution, b))
            --*stokeslet_raise_of(r->resolution, b);
}

static stokeslet_status try_ranks(refinement *r, stokeslet_accuracy *accuracy) {
    STOKESLET_TRY(stokeslet_solve_shapes_alone(r->resolution, false, r->run));
    STOKESLET_TRY(stokeslet_prepare_models(r->resolution, r->run));
    STOKESLET_TRY(stokeslet_run_report(r->run, "solving the scene", 0));
    find_films(r);
    memset(r->judgement.changes, 0, r->resolution->count * sizeof(double));
    stokeslet_status status = solve_twice(r);
    while (status == STOKESLET_ERROR_NUMERICAL && r->softening < GREATEST_SOFTENING)
        r->softening *= SOFTENING, status = solve_twice(r);
    STOKESLET_TRY(status);
    double error = estimate(r);
    if (!(error >= accuracy->error))
        accuracy->error = error, r->goal->keep(r->goal->context);
    return STOKESLET_OK;
}

static const char *obstacle_of(const refinement *r) {
    if (r->film_error > fmax(r->truncation, r->shape_error))
        return "a gap is too narrow to resolve";
    return r->truncation > r->shape_error + r->judgement.other
               ? "the bodies are too close for more nodes to help"
               : "a shape or its slip cannot be solved closer";
}

stokeslet_status stokeslet_refine_models(stokeslet_resolution *resolution,
                                         const stokeslet_goal *goal, bool once, stokeslet_run *run,
                                         stokeslet_accuracy *accuracy) {
    STOKESLET_SCOPED_BY(refinement_release)
    refinement r = {resolution, goal, run, .last_truncation = INFINITY, .softening = 1};
    STOKESLET_NEW(r.films, resolution->gaps->count);
    STOKESLET_NEW(r.judgement.changes, resolution->count);
    STOKESLET_NEW(r.judgement.shape_errors, resolution->count);
    for (int round = 0;; round++) {
        bool mended = false;
        resolution->fluid->rounds++;
        run->may_expire = !isnan(accuracy->error);
        STOKESLET_TRY(try_ranks(&r, accuracy));
        if (once)
            return STOKESLET_OK;
        if (accuracy->error <= resolution->tolerance) {
            if (!round && r.truncation < SPARE_SHARE * resolution->tolerance)
                lower_ranks(&r);
            return STOKESLET_OK;
        }
        run->may_expire = true;
        if (round < MOST_ROUNDS)
            STOKESLET_TRY(mend(&r, &mended));
        if (!mended) {
            accuracy->obstacle = obstacle_of(&r);
            return STOKESLET_OK;
        }
    }
}
