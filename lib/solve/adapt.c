/* The adaptive loop: solve, estimate and refine until the tolerance is met. */
#include "core/memory.h"
#include "solve/element.h"
#include "solve/yardstick.h"

/* Only a guard: ten are many. */
#define MOST_LEVELS 30

/* Past this share of the tolerance, what cutting cannot lower is not worth refining around: the
 * surface is simplified less, so as to bring it to the second share. */
#define LARGEST_FIXED_SHARE 0.65
#define WANTED_FIXED_SHARE 0.25

/* A step aims at this share of the room that is left: a near miss costs a whole level, and a wide
 * one elements. Time is flat from 0.8 to 0.95. */
#define AIM 0.85

/* A smaller step would not be worth a level. */
#define SHORTEST_STEP 0.7

/* A greater estimate only says that the level is too coarse. */
#define SOUND_ERROR 0.05

void stokeslet_level_release(stokeslet_level *level) {
    if (level->discretization)
        level->element->free_discretization(level->discretization);
    free(level->resistance);
    free(level->doubt);
    free(level->indicators);
    *level = (stokeslet_level){0};
}

void stokeslet_tractions_release(stokeslet_tractions *tractions) {
    free(tractions->positions);
    free(tractions->areas);
    free(tractions->corners);
    free(tractions->forces);
    free(tractions->bodies);
    *tractions = (stokeslet_tractions){0};
}

const char *stokeslet_obstacle(stokeslet_status status, const stokeslet_run *run) {
    if (status == STOKESLET_ERROR_MEMORY)
        return "more would not fit in memory";
    if (status == STOKESLET_ERROR_NUMERICAL)
        return "finer ones give a matrix too close to singular";
    return status == STOKESLET_ERROR_CANCELLED && run->expired ? STOKESLET_OUT_OF_TIME : NULL;
}

static stokeslet_refinement plan(const stokeslet_level *level, double tolerance) {
    double fixed = level->error - level->reducible - level->passing;
    double room = fmax(tolerance - fixed, 0.2 * fmax(tolerance, fixed));
    return (stokeslet_refinement){.indicators = (const stokeslet_indicator *)level->indicators,
                                  .share = level->reducible < 0.1 * (level->error - level->passing)
                                               ? 1
                                               : fmin(AIM * room / level->reducible, SHORTEST_STEP),
                                  .geometry_share = fixed > LARGEST_FIXED_SHARE * tolerance
                                                        ? WANTED_FIXED_SHARE * tolerance / fixed
                                                        : 1};
}

/* Two levels that differ by more than their estimates allow show that one is too small. The finer
 * one answers for the rest, until a third agrees with it. */
static stokeslet_status hold_against(const stokeslet_problem *problem,
                                     const stokeslet_level *coarse, stokeslet_level *fine) {
    size_t size = fine->columns * fine->columns;
    STOKESLET_SCOPED_BY(stokeslet_yardstick_release) stokeslet_yardstick yardstick = {0};
    STOKESLET_SCOPED double *change = NULL;
    STOKESLET_NEW(change, size);
    STOKESLET_TRY(stokeslet_yardstick_create(&problem->velocities, &yardstick));
    for (size_t k = 0; k < size; k++)
        change[k] = fine->resistance[k] - coarse->resistance[k];
    stokeslet_yardstick_set(&yardstick, fine->resistance);
    double excess = stokeslet_yardstick_measure(&yardstick, change) - coarse->error - fine->error;
    if (coarse->error < SOUND_ERROR && excess > 0 && isfinite(excess)) {
        for (size_t e = 0; fine->reducible > 0 && e < fine->count; e++)
            for (int d = 0; d < 2; d++)
                fine->indicators[e][d] *= (float)(1 + excess / fine->reducible);
        fine->error += excess, fine->reducible += excess;
    }
    return STOKESLET_OK;
}

static stokeslet_status improve(const stokeslet_problem *problem, stokeslet_run *run,
                                stokeslet_level *level, const char **obstacle) {
    STOKESLET_SCOPED_BY(stokeslet_level_release) stokeslet_level fine = {.element = level->element};
    stokeslet_refinement refinement = plan(level, problem->tolerance);
    stokeslet_status status = level->element->finer_level(problem, level, &refinement, run, &fine);
    if (status < 0) {
        *obstacle = stokeslet_obstacle(status, run);
        return *obstacle ? STOKESLET_OK : status;
    }
    if (!fine.count) {
        *obstacle = "finer panels would not help";
        return STOKESLET_OK;
    }
    STOKESLET_TRY(hold_against(problem, level, &fine));
    stokeslet_level_release(level);
    *level = fine, fine = (stokeslet_level){0};
    return STOKESLET_OK;
}

stokeslet_status stokeslet_adapt(const stokeslet_problem *problem, const stokeslet_element *element,
                                 stokeslet_run *run, stokeslet_level *level,
                                 const char **obstacle) {
    *obstacle = NULL, *level = (stokeslet_level){.element = element};
    STOKESLET_TRY(element->first_level(problem, run, level));
    run->may_expire |= problem->alone != NULL;
    for (int step = 0; !*obstacle && !(level->error <= problem->tolerance); step++)
        if (step == MOST_LEVELS)
            *obstacle = "refinement has stopped gaining";
        else
            STOKESLET_TRY(improve(problem, run, level, obstacle));
    return STOKESLET_OK;
}
