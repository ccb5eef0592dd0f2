#include "solve/sum/tuning.h"

/* The highest order and the leaf size, for tolerances down to the one given. They trade near pairs
 * against translations and leave the accuracy about as it is. Orders may go from LOWEST_ORDER to
 * STOKESLET_DEGREES - 2, and leaves in steps of STOKESLET_LEAF_STEP up to STOKESLET_LARGEST_LEAF.
 */
static const struct {
    double tolerance;
    int order;
    size_t leaf;
} settings[] = {{5e-4, 4, 32}, {1.5e-4, 5, 32}, {2e-5, 6, 32}, {5e-6, 8, 64}, {0, 11, 96}};

#define DIRECT_LEAF 64

/* Partial sums of this many sources in single precision err by about 1e-7 and 3e-7. */
#define SHORT_FLUSH 64
#define LONG_FLUSH 256

/* Direct sums win while sources * targets / (sources + targets) is below this many leaves. */
#define BREAK_EVEN_LEAVES 16

/* A translation takes as long as this many pairs, times (order + 3)^3. */
#define TRANSLATION_COST 1.7

/* The error of an interaction is taken as ERROR_FACTOR * fullness * sqrt(share) * ratio^(order +
 * 1), where ratio is the larger radius over its distance from the other ball. A fullness below that
 * of an evenly filled square is not trusted, since a few outer points may bear large forces. */
#define ERROR_FACTOR 0.7
#define LEAST_FULLNESS 0.04
#define WIDEST_RATIO 0.75

/* The dipole's series is two orders shorter: it adds this many times dipole / radius^2 to the
 * error. */
#define DIPOLE_FACTOR 20

/* What the far field leaves out of a blob has the same sign for all pairs, and so adds up. */
#define BLOB_FACTOR 4

#define LOWEST_ORDER 2
#define TIGHTEST_TOLERANCE 1e-7
#define SMALLEST_SCALE 0x1p-30

static size_t setting_for(double tolerance) {
    size_t i = 0;
    while (tolerance < settings[i].tolerance)
        i++;
    return i;
}

bool stokeslet_sum_prefers_tree(size_t source_count, size_t target_count, double tolerance) {
    if (!(tolerance > 0))
        return false;
    double sources = (double)source_count, targets = (double)target_count;
    double leaf = (double)settings[setting_for(tolerance)].leaf;
    return sources * targets > BREAK_EVEN_LEAVES * leaf * (sources + targets);
}

stokeslet_tuning stokeslet_tuning_for(const stokeslet_sum_problem *problem) {
    if (!(problem->tolerance > 0))
        return (stokeslet_tuning){
            .source_leaf = DIRECT_LEAF, .target_leaf = DIRECT_LEAF, .flush_interval = SHORT_FLUSH};
    size_t setting = setting_for(problem->tolerance), leaf = settings[setting].leaf;
    bool sparse_targets = problem->targets && problem->target_count < problem->source_count;
    double a = problem->kernel.radius;
    stokeslet_tuning tuning = {
        .tolerance = fmax(problem->tolerance, TIGHTEST_TOLERANCE),
        .order = settings[setting].order,
        .source_leaf = leaf,
        .target_leaf = sparse_targets ? STOKESLET_LEAF_STEP : leaf,
        .flush_interval = problem->tolerance < 5e-6 ? SHORT_FLUSH : LONG_FLUSH,
        .range = a,
        .least_scale = a / 16, /* keeps the dipole's terms from being negligible in these units */
    };
    if (problem->kernel.kind == STOKESLET_KERNEL_RPY) {
        tuning.dipole = 2 * a * a / 3, tuning.range = 2 * a;
    } else if (problem->kernel.kind == STOKESLET_KERNEL_REGULARIZED) {
        tuning.dipole = a * a / 2, tuning.blob = a;
    }
    return tuning;
}

static double larger(double a, double b) {
    return a > b ? a : b;
}

stokeslet_ball stokeslet_tuning_ball(const stokeslet_tuning *tuning, const stokeslet_cell *cell) {
    vec3 c = cell->center;
    double least = SMALLEST_SCALE * (1 + fabs(c.x) + fabs(c.y) + fabs(c.z));
    return (stokeslet_ball){c, larger(cell->radius, larger(least, tuning->least_scale))};
}

/* About how much of a target's velocity comes from the other cell, if the forces are alike on all
 * points or, where points are sparse, in proportion to the area that they stand for. */
static double share(const stokeslet_cell *all, const stokeslet_cell *a, const stokeslet_cell *b,
                    double distance) {
    double points = larger((double)stokeslet_cell_size(a), (double)stokeslet_cell_size(b));
    double size = larger(a->radius, b->radius), whole = larger(all->radius, distance);
    double part = larger(points / (double)stokeslet_cell_size(all), size * size / (whole * whole));
    return part * whole < distance ? part * whole / distance : 1;
}

int stokeslet_tuning_order(const stokeslet_tuning *tuning, const stokeslet_cell *all,
                           const stokeslet_cell *a, const stokeslet_cell *b) {
    double ra = stokeslet_tuning_ball(tuning, a).scale, rb = stokeslet_tuning_ball(tuning, b).scale;
    double distance = vec3_distance(a->center, b->center), gap = distance - (ra + rb);
    if (gap <= tuning->range)
        return 0;
    double radius = larger(ra, rb), ratio = radius / (radius + gap);
    if (ratio > WIDEST_RATIO)
        return 0;
    double weight = sqrt(share(all, a, b, distance));
    /* Beyond the dipole, the blob's next term is (blob / r)^4 of the first. */
    double blur = tuning->blob / (gap / 2 + distance / 2);
    if (BLOB_FACTOR * weight * (blur * blur) * (blur * blur) > tuning->tolerance)
        return 0;
    double fullness = larger(LEAST_FULLNESS, larger(a->fullness, b->fullness));
    double error = ERROR_FACTOR * fullness * weight * ratio *
                   (1 + DIPOLE_FACTOR * tuning->dipole / (radius * radius));
    int order = 0;
    for (; order < LOWEST_ORDER || error > tuning->tolerance; order++, error *= ratio)
        if (order == tuning->order)
            return 0;
    double pairs = (double)stokeslet_cell_size(a) * (double)stokeslet_cell_size(b);
    bool leaves = !a->child && !b->child;
    return leaves && pairs < TRANSLATION_COST * (order + 3) * (order + 3) * (order + 3) ? 0 : order;
}
