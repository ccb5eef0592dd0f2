#include "solve/sum/problem.h"

#include "core/matrix.h"

/* Points and cells are counted in 32 bits. */
#define MOST_POINTS ((size_t)1 << 30)

static stokeslet_status check_points(const double *points, size_t count, const char *name) {
    STOKESLET_REQUIRE(count <= MOST_POINTS, "%zu %s are too many: a sum takes up to %zu", count,
                      name, MOST_POINTS);
    STOKESLET_REQUIRE(stokeslet_all_finite(points, 3 * count), "the %s of a sum must be finite",
                      name);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_sum_check(const stokeslet_sum_problem *problem) {
    STOKESLET_REQUIRE(problem->columns >= 1, "a sum needs one or more columns");
    STOKESLET_REQUIRE(problem->kernel.radius >= 0 && isfinite(problem->kernel.radius),
                      "the kernel's radius is %g: it must be finite and not negative",
                      problem->kernel.radius);
    STOKESLET_REQUIRE(problem->tolerance >= 0, "the tolerance is %g: it must not be negative",
                      problem->tolerance);
    STOKESLET_TRY(check_points(problem->sources, problem->source_count, "sources"));
    return check_points(problem->targets, problem->targets ? problem->target_count : 0, "targets");
}
