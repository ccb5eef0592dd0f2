/* The panel method against the clock. The first solve for a tight tolerance can outlast any limit,
 * so looser tolerances come first, and the best result in hand is given when time runs out. */
#include "core/memory.h"
#include "solve/methods.h"

/* The first tolerance, at which one solve of a heavily coarsened surface will do; then the second,
 * and the factor between later ones. */
#define FIRST_TOLERANCE 0.5
#define SECOND_TOLERANCE 1e-2
#define TIGHTENING 10

/* On scans and edged bodies, time grows no faster than this power of the accuracy. */
#define COST_POWER 0.85

/* If the wanted tolerance should fit in the time that is left, no step is needed in between. */
static double next_tolerance(double last, double reached, double took, double wanted,
                             const stokeslet_run *run) {
    double left = run->time_limit - stokeslet_run_seconds(run);
    double next = fmin(last / TIGHTENING, SECOND_TOLERANCE);
    if (next >= reached) /* that step would only repeat the result in hand */
        next /= TIGHTENING;
    return took * pow(reached / wanted, COST_POWER) < left || next < 2 * wanted ? wanted : next;
}

stokeslet_status stokeslet_solve_elements_in_time(const stokeslet_mesh *mesh,
                                                  const stokeslet_element *element,
                                                  const stokeslet_mobility_options *options,
                                                  stokeslet_run *run, stokeslet_solution **best) {
    stokeslet_mobility_options step = *options;
    step.tolerance = FIRST_TOLERANCE;
    /* Beads are not coarsened, so their first solve can be long. Should the enclosure fail, that
     * solve gives the first result after all. */
    if (stokeslet_is_worth_enclosing(mesh) &&
        stokeslet_solve_enclosure(mesh, &step, run, best) == STOKESLET_ERROR_CANCELLED)
        return STOKESLET_ERROR_CANCELLED;
    for (;;) {
        STOKESLET_SCOPED_BY(stokeslet_solution_free_at) stokeslet_solution *found = NULL;
        double started = stokeslet_run_seconds(run);
        run->may_expire = *best;
        stokeslet_status status = stokeslet_solve_elements(mesh, element, &step, run, &found);
        run->may_expire = false;
        const char *obstacle = stokeslet_obstacle(status, run);
        if (status < 0 && !(*best && obstacle))
            return status;
        if (status >= 0) {
            obstacle = found->obstacle;
            if (!*best || found->error_estimate < (*best)->error_estimate ||
                (!obstacle && step.tolerance == options->tolerance)) {
                stokeslet_solution_free_at(best);
                *best = stokeslet_solution_share(found);
            }
        }
        if (run->expired || status < 0 || step.tolerance == options->tolerance) {
            bool met = (*best)->error_estimate <= options->tolerance;
            (*best)->obstacle = met ? NULL : obstacle ? obstacle : STOKESLET_OUT_OF_TIME;
            return STOKESLET_OK;
        }
        step.tolerance =
            next_tolerance(step.tolerance, (*best)->error_estimate,
                           stokeslet_run_seconds(run) - started, options->tolerance, run);
    }
}
