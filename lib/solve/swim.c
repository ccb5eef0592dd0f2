/* The error of the grand resistance bounds that of the swimming. But a slip that jumps, as one that
 * follows the normal does from facet to facet, has infinite dissipation, and that error never falls
 * although the motion converges. So the motion's change between levels serves too.
 *
 * By reciprocity the motion's error is the work of the slip's residual against a rigid motion's. So
 * elements are cut by the geometric mean of the two errors, which does not chase a jump for ever.
 */
#include "solve/swim.h"

#include "core/memory.h"
#include "solve/residual.h"
#include "solve/slip_survey.h"

#include <string.h>

#define MOST_LEVELS 16

/* Refinement ends at this many times the tensor's elements, or at the second number if more.
 * Curved elements rise in order as well, so fewer of them take as long. */
#define EFFORT 12
#define ELEMENTS_ALWAYS_ALLOWED 20000
#define CURVED_EFFORT 5

/* Of the estimated error that each step aims for: the first, and those whose changes are compared.
 */
#define FIRST_SHARE 0.6
#define SHARE 0.25

/* The error that is left, over the last change and over the one before it. They trade levels for
 * safety; the squirmers in tests/mobility/test_swim.c set them. */
#define LAST_CHANGE 2.0
#define CHANGE_BEFORE 0.5

/* Of the tolerance: the accuracy of the residual, and the most that a simplified surface may take.
 */
#define SAMPLE_SHARE 0.1
#define LARGEST_FIXED_SHARE 0.7

/* A flux up to this may come of a surface that is not quite the one that the slip was written for,
 * and counts as error. */
#define LARGEST_FLUX 1e-2

typedef double response[STOKESLET_ALL_MODES];

stokeslet_status stokeslet_swimming_response(const stokeslet_level *level, size_t modes,
                                             size_t slip, double found[STOKESLET_ALL_MODES]) {
    size_t m = level->columns;
    STOKESLET_SCOPED double *amplitudes = NULL;
    STOKESLET_NEW(amplitudes, m);
    amplitudes[modes + slip] = 1;
    STOKESLET_TRY(stokeslet_free_rigid_motion(level, NULL, amplitudes));
    memset(found, 0, sizeof(response));
    memcpy(found, amplitudes, STOKESLET_RIGID_MODES * sizeof *found);
    for (size_t i = STOKESLET_RIGID_MODES; i < modes; i++)
        for (size_t j = 0; j < m; j++)
            found[i] += level->resistance[i * m + j] * amplitudes[j];
    return STOKESLET_OK;
}

static double mean_drag(const stokeslet_level *level) {
    size_t diagonal = level->columns + 1;
    return (level->resistance[0] + level->resistance[diagonal] + level->resistance[2 * diagonal]) /
           3;
}

/* The speed of a translation that dissipates as much. */
static double speed_of(const stokeslet_level *level, const response r) {
    double drag = mean_drag(level), sum = 0;
    for (size_t i = 0; i < STOKESLET_RIGID_MODES; i++)
        for (size_t j = 0; j < STOKESLET_RIGID_MODES; j++)
            sum += r[i] * level->resistance[i * level->columns + j] * r[j];
    for (size_t i = STOKESLET_RIGID_MODES; i < STOKESLET_ALL_MODES; i++)
        sum += r[i] * r[i] / drag;
    return sqrt(fmax(sum, 0) / drag);
}

/* A relative error e of the grand resistance changes the motion by at most e times this speed. */
static double dissipation_speed(const stokeslet_level *level, size_t column, const response r) {
    const double *row = level->resistance + column * level->columns;
    double dissipation = row[column];
    for (size_t j = 0; j < STOKESLET_RIGID_MODES; j++)
        dissipation += row[j] * r[j];
    return sqrt(fmax(dissipation, 0) / mean_drag(level));
}

typedef struct history {
    response last;
    double changes[2]; /* the latest first */
    size_t levels;     /* on the same surface */
} history;

static stokeslet_status judge_slip(const stokeslet_continuation *continuation, size_t slip,
                                   double rigid_error, history *past, double *error) {
    const stokeslet_solution *solution = continuation->columns.solution;
    const stokeslet_level *level = continuation->level;
    response now, change;
    STOKESLET_TRY(stokeslet_swimming_response(level, solution->modes, slip, now));
    for (size_t i = 0; i < STOKESLET_ALL_MODES; i++)
        change[i] = now[i] - past->last[i], past->last[i] = now[i];
    double scale = fmax(1, speed_of(level, now));
    past->changes[1] = past->levels > 1 ? past->changes[0] : 0;
    past->changes[0] = speed_of(level, change) / scale;
    *error = level->error * fmax(1, dissipation_speed(level, solution->modes + slip, now) / scale);
    if (past->levels++) {
        double left = fmax(LAST_CHANGE * past->changes[0], CHANGE_BEFORE * past->changes[1]);
        left = fmax(left, STOKESLET_SLIP_CORRELATION * sqrt(level->error * rigid_error));
        *error = fmin(*error, fmax(left, rigid_error));
    }
    return STOKESLET_OK;
}

static stokeslet_status check_fluxes(const stokeslet_continuation *continuation,
                                     const stokeslet_slip_survey *surveys) {
    size_t slips = stokeslet_slip_column_count(&continuation->columns);
    for (size_t k = 0; k < slips; k++)
        STOKESLET_REQUIRE(surveys[k].flux <= LARGEST_FLUX,
                          "slip velocity %zu of %zu has a net flux through a closed part of the "
                          "body, %.2g times the integral of its speed: the body's volume is fixed",
                          k + 1, slips, surveys[k].flux);
    return STOKESLET_OK;
}

typedef struct swimmer {
    stokeslet_continuation *continuation;
    stokeslet_run *run;
    double tolerance;
    size_t slips;
    stokeslet_slip_survey *surveys;
    history *pasts;
    stokeslet_residual *residuals; /* of a rigid motion */
    /* The error of the rigid columns: its ratio to their energy, and the part that cutting does not
     * lower. */
    double factor, fixed;
    double rigid, discretization, flux, distortion; /* parts of the error, for the worst slip */
} swimmer;

static void release_swimmer(swimmer *s) {
    free(s->surveys);
    free(s->pasts);
    free(s->residuals);
}

static double energy_of(const stokeslet_residual *residual) {
    return residual->strength * residual->strength * residual->length;
}

static stokeslet_status sample_rigid_motion(swimmer *s, double *total) {
    stokeslet_problem problem = s->continuation->problem;
    const stokeslet_level *level = s->continuation->level;
    if (level->columns != problem.velocities.columns)
        problem.velocities = stokeslet_modes(level->columns);
    STOKESLET_SCOPED double *amplitudes = NULL;
    STOKESLET_NEW(amplitudes, level->columns);
    free(s->residuals);
    STOKESLET_NEW(s->residuals, level->count);
    vec3_store(amplitudes, STOKESLET_OBLIQUE);
    vec3_store(amplitudes + 3, vec3_perpendicular(STOKESLET_OBLIQUE));
    double speed;
    STOKESLET_TRY(stokeslet_sample_residuals(
        &problem, level, 1, amplitudes, SAMPLE_SHARE * s->tolerance, s->run, s->residuals, &speed));
    *total = 0;
    for (size_t i = 0; i < level->count; i++)
        *total += energy_of(s->residuals + i);
    return STOKESLET_OK;
}

static stokeslet_status take_first_step(swimmer *s) {
    stokeslet_continuation *continuation = s->continuation;
    const stokeslet_level *level = continuation->level;
    STOKESLET_TRY(stokeslet_survey_slips(continuation, s->run, s->surveys));
    STOKESLET_TRY(check_fluxes(continuation, s->surveys));
    STOKESLET_NEW(continuation->columns.speeds, s->slips);
    for (size_t k = 0; k < s->slips; k++)
        continuation->columns.speeds[k] = s->surveys[k].speed > 0 ? s->surveys[k].speed : 1;
    double energy;
    STOKESLET_TRY(sample_rigid_motion(s, &energy));
    s->factor = energy > 0 ? level->reducible / energy : 0,
    s->fixed = level->error - level->reducible;
    stokeslet_refinement step = {.indicators = (const stokeslet_indicator *)level->indicators,
                                 .share = FIRST_SHARE,
                                 .geometry_share = 1};
    return stokeslet_continuation_refine(continuation, &step, s->run);
}

static stokeslet_status judge(swimmer *s) {
    stokeslet_continuation *continuation = s->continuation;
    double energy;
    STOKESLET_TRY(stokeslet_survey_slips(continuation, s->run, s->surveys));
    STOKESLET_TRY(check_fluxes(continuation, s->surveys));
    STOKESLET_TRY(sample_rigid_motion(s, &energy));
    s->rigid = s->factor * energy + s->fixed;
    s->discretization = s->flux = s->distortion = 0;
    for (size_t k = 0; k < s->slips; k++) {
        double error;
        STOKESLET_TRY(judge_slip(continuation, k, s->rigid, s->pasts + k, &error));
        s->discretization = fmax(s->discretization, error);
        s->flux = fmax(s->flux, s->surveys[k].flux);
        s->distortion = fmax(s->distortion, s->surveys[k].distortion);
    }
    continuation->motion_error = s->discretization + s->flux + s->distortion;
    return STOKESLET_OK;
}

static stokeslet_status take_step(swimmer *s) {
    const stokeslet_level *level = s->continuation->level;
    STOKESLET_SCOPED stokeslet_indicator *indicators = NULL;
    STOKESLET_NEW(indicators, level->count);
    for (size_t i = 0; i < level->count; i++) {
        const float *own = level->indicators[i];
        for (int d = 0; d < 2 && own[0] + own[1] > 0; d++)
            if (stokeslet_may_cut(level, s->residuals + i, d))
                indicators[i][d] =
                    (float)(own[d] * sqrt(energy_of(s->residuals + i) / (own[0] + own[1])));
    }
    stokeslet_refinement step = {
        .indicators = (const stokeslet_indicator *)indicators, .share = SHARE, .geometry_share = 1};
    double of_surface = s->distortion + s->fixed;
    if (of_surface > LARGEST_FIXED_SHARE * s->tolerance) {
        step.geometry_share = fmax(s->tolerance / (3 * of_surface), 1.0 / EFFORT);
        s->fixed *= step.geometry_share;
        memset(s->pasts, 0, s->slips * sizeof *s->pasts);
    }
    return stokeslet_continuation_refine(s->continuation, &step, s->run);
}

/* Whether what cutting leaves of the rigid motion's error already accounts for most of the miss. */
static bool is_at_floor(const swimmer *s) {
    double least = STOKESLET_SLIP_CORRELATION * sqrt(s->continuation->level->error * s->fixed);
    return least > s->tolerance && s->discretization < M_SQRT2 * least;
}

stokeslet_status stokeslet_swim(stokeslet_continuation *continuation, double tolerance,
                                stokeslet_run *run) {
    STOKESLET_SCOPED_BY(release_swimmer)
    swimmer s = {.continuation = continuation,
                 .run = run,
                 .tolerance = tolerance,
                 .slips = stokeslet_slip_column_count(&continuation->columns)};
    double count = (double)continuation->level->count;
    double most = continuation->problem.bodies->mesh->curved
                      ? CURVED_EFFORT * count
                      : fmax(EFFORT * count, ELEMENTS_ALWAYS_ALLOWED);
    STOKESLET_NEW(s.surveys, s.slips);
    STOKESLET_NEW(s.pasts, s.slips);
    STOKESLET_TRY(take_first_step(&s));
    for (int step = 0; !continuation->obstacle; step++) {
        STOKESLET_TRY(judge(&s));
        if (continuation->motion_error <= tolerance)
            break;
        if (s.flux > tolerance && s.discretization + s.distortion < s.flux)
            continuation->obstacle = "the slip has a net flux of about that size";
        else if (is_at_floor(&s))
            continuation->obstacle = "the slip jumps too sharply for finer ones to help";
        else if ((double)continuation->level->count >= most || step == MOST_LEVELS)
            continuation->obstacle = "refinement has spent its effort";
        else
            STOKESLET_TRY(take_step(&s));
    }
    return STOKESLET_OK;
}
