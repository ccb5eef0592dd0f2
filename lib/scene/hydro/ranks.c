/* The ranks and degrees that an arrangement calls for, and the making of their models. */
#include "scene/hydro/fluid.h"

#include "mesh/curved.h"
#include "scene/hydro/neighbors.h"

/* A gap is narrow where the nodes would not give this many digits. */
#define NARROW_DIGITS 2.0

/* A sphere's degree, times the rate at which its modes decay, starts at the first number plus the
 * second for each digit: for one motion, in which a film's slow squeezing counts for little, and
 * for every motion. Under the last number the error does not yet fall geometrically. */
static const double first_decays[2][2] = {{0.6, 1.1}, {4.5, 1.5}};
#define NARROW_DECAYS 2.0

/* The nodes of a sphere carry at least the root of this times its degree, for each digit past one:
 * likewise.
 */
static const double nodal_degrees[2] = {0.9, 1.5};

/* The estimate's degree over the result's, and the highest, at which a pair takes 100 MB. */
#define COARSE_DEGREE 0.75
#define HIGHEST_DEGREE 160
#define QUICK_DEGREE 12

/* Of the result, at 1e-3; its estimate needs the rank below. Beside a neighbor those two may
 * both be far off and still agree, so it is one more there. */
#define LEAST_RANK 2

/* A gap alone calls for no higher rank than this. A basis of flat panels ends there too, and takes
 * some ten seconds. */
#define HIGHEST_USUAL_RANK 6

/* In an exact solid thinner than this, in radii, the finest flows of that rank stir inner pressures
 * that curved elements cannot settle. It ends a rank lower. */
#define THIN 0.3

/* A tank takes all the force of the bodies, so it starts this much higher. */
#define TANK_RANKS 2

/* One motion seldom presses on its gaps, so it starts at most this many ranks above the least. */
#define ONE_MOTION_RANKS 2

/* The distance between nodes over the root of the area that each has, on a stout body. */
#define SPACING_BY_AREA 0.8

static bool is_lone(const stokeslet_resolution *r) {
    return stokeslet_part_count(r) == 1;
}

static double radius_of(const stokeslet_resolution *r, size_t surface) {
    return r->bodies->scale * r->shapes[surface]->mesh->info.radius;
}

static double shape_tolerance(const stokeslet_resolution *r, size_t surface) {
    double least = r->shapes[surface]->mesh->curved ? 1e-7 : stokeslet_flat_element.least_tolerance;
    return fmax(r->known[surface]->strictness * r->tolerance, least);
}

stokeslet_status stokeslet_solve_shapes_alone(stokeslet_resolution *resolution, bool swimmers_only,
                                              stokeslet_run *run) {
    const stokeslet_resolution *r = resolution;
    /* Squirmers come first, so that no shape is solved without its slips and then again. */
    for (int squirming = 1; squirming >= 0; squirming--)
        for (size_t b = 0; b < r->count; b++) {
            const stokeslet_body_slip *slip =
                b < r->bodies->count ? stokeslet_slip_of(r->drive, b) : NULL;
            bool squirms = slip && (slip->squirmer[0] != 0 || slip->squirmer[1] != 0);
            bool swims = squirms || (slip && r->shapes[b]->slip.slips);
            if (squirms == squirming &&
                (swims || (!swimmers_only && (!r->shapes[b]->is_sphere || is_lone(r)))))
                STOKESLET_TRY(
                    stokeslet_shape_solve_alone(r->shapes[b], squirms, shape_tolerance(r, b), run));
        }
    return STOKESLET_OK;
}

/* The last rank takes half a minute on curved elements, and a few bodies are solved together in
 * less. */
static int highest_rank(const stokeslet_resolution *r, size_t surface) {
    const stokeslet_curved_surface *curved = r->shapes[surface]->mesh->curved;
    if (curved && curved->thickness > 0 && curved->thickness < THIN * curved->radius)
        return HIGHEST_USUAL_RANK - 1;
    bool worth = curved && !curved->kinked && r->bodies->count > STOKESLET_FEW_BODIES;
    return r->shapes[surface]->is_sphere || worth ? STOKESLET_RANKS - 1 : HIGHEST_USUAL_RANK;
}

bool stokeslet_can_raise(const stokeslet_resolution *resolution, size_t surface) {
    int rank = resolution->ranks[1][surface];
    return (rank > 0 && rank < highest_rank(resolution, surface)) ||
           (isfinite(resolution->decays[surface]) &&
            resolution->degrees[1][surface] < HIGHEST_DEGREE);
}

/* The error falls exponentially with the gap over the spacing, and is about 1e-3 where they are
 * equal. Until nodes have been spread on a surface, their spacing is guessed from its area. */
static double resolved_width(const stokeslet_resolution *r, size_t surface, int rank,
                             double digits) {
    const stokeslet_solved_shape *shape = r->shapes[surface];
    size_t count = stokeslet_nodes_of_rank(rank);
    double spacing = shape->nodes.count >= count
                         ? shape->nodes.spacings[count - 1]
                         : SPACING_BY_AREA * sqrt(shape->mesh->info.wetted_area / (double)count) /
                               shape->mesh->info.radius;
    return radius_of(r, surface) * spacing * (digits - 1) / 2;
}

/* Between spheres the rate of decay goes as the root of the gap. */
double stokeslet_narrow_width(const stokeslet_resolution *resolution, const stokeslet_gap *gap,
                              bool ever) {
    const stokeslet_resolution *r = resolution;
    size_t sides[2] = {gap->bodies[0], stokeslet_far_side(r, gap)};
    double width = 0;
    for (int side = 0; side < 2 && sides[side] < r->count; side++) {
        size_t b = sides[side];
        double degree = ever ? HIGHEST_DEGREE : (double)r->degrees[1][b];
        width = fmax(
            width,
            stokeslet_is_between_spheres(r->bodies, r->degrees[1], gap)
                ? gap->width *
                      pow(NARROW_DECAYS / (degree * stokeslet_decay_at(r->bodies, gap, side)), 2)
                : resolved_width(r, b,
                                 ever ? (int)fmin(HIGHEST_USUAL_RANK, highest_rank(r, b))
                                      : r->ranks[1][b],
                                 NARROW_DIGITS));
    }
    return width;
}

/* A film presses on its two spheres with forces that all but cancel. What their nodes leave out of
 * those does not, so the nodes rise with the degree, if there is anything else for them to act on.
 */
static void choose_degrees(const stokeslet_resolution *r, size_t body, double digits) {
    double decays = first_decays[r->every_motion][0] + first_decays[r->every_motion][1] * digits;
    double degree =
        (decays / r->decays[body] + 1) * pow(COARSE_DEGREE, -*stokeslet_raise_of(r, body));
    degree = isfinite(r->decays[body])
                 ? fmin(ceil(degree), r->is_quick ? QUICK_DEGREE : HIGHEST_DEGREE)
                 : 0;
    int *rank = r->ranks[1] + body;
    while (stokeslet_part_count(r) > 2 && *rank < STOKESLET_RANKS - 1 &&
           pow((double)stokeslet_sphere_degree(*rank), 2) <
               nodal_degrees[r->every_motion] * (digits - 1) * degree)
        ++*rank;
    r->ranks[0][body] = *rank - 1;
    for (int fine = 1; fine >= 0; fine--, degree = floor(COARSE_DEGREE * degree))
        r->degrees[fine][body] =
            (size_t)fmax(degree, (double)stokeslet_sphere_degree(r->ranks[fine][body]));
}

static stokeslet_status choose_rank(const stokeslet_resolution *r, size_t surface) {
    stokeslet_solved_shape *shape = r->shapes[surface];
    double digits = -log10(r->tolerance), gap = r->nearest[surface];
    if (!shape->is_sphere && isfinite(gap))
        STOKESLET_TRY(
            stokeslet_nodes_extend(&shape->nodes, stokeslet_nodes_of_rank(HIGHEST_USUAL_RANK)));
    int rank = LEAST_RANK + (digits > 3.5) + (r->every_motion && digits > 2.5);
    rank += surface < r->bodies->count ? 0 : TANK_RANKS;
    rank += rank == LEAST_RANK && isfinite(gap) && !shape->is_sphere;
    int most =
        r->every_motion ? HIGHEST_USUAL_RANK : LEAST_RANK + (digits > 3.5) + ONE_MOTION_RANKS;
    while (rank < most && gap < resolved_width(r, surface, rank, digits))
        rank++;
    rank += *stokeslet_raise_of(r, surface);
    most = r->is_quick ? LEAST_RANK + 1 : highest_rank(r, surface);
    rank = rank < most ? rank : most;
    r->ranks[1][surface] = rank, r->ranks[0][surface] = rank - 1;
    if (shape->is_sphere)
        choose_degrees(r, surface, digits);
    return STOKESLET_OK;
}

stokeslet_status stokeslet_prepare_models(stokeslet_resolution *resolution, stokeslet_run *run) {
    const stokeslet_resolution *r = resolution;
    for (size_t b = 0; b < r->count && !is_lone(r); b++)
        STOKESLET_TRY(choose_rank(r, b));
    if (r->fluid->sphere)
        STOKESLET_TRY(
            stokeslet_shape_reduce(&r->fluid->sphere->solved, STOKESLET_DRIVING_RANK, run));
    /* From the highest rank down, so that each basis is solved once. */
    for (int rank = STOKESLET_RANKS - 1; rank >= 0; rank--)
        for (size_t b = 0; b < r->count; b++)
            if (r->ranks[1][b] == rank && (!rank || !r->shapes[b]->is_sphere))
                STOKESLET_TRY(stokeslet_shape_solve_basis(r->shapes[b], rank, shape_tolerance(r, b),
                                                          r->known[b]->leniency, run));
    for (size_t k = 0; k < 2 * r->count; k++)
        STOKESLET_TRY(stokeslet_shape_reduce(r->shapes[k % r->count], r->ranks[0][k], run));
    return STOKESLET_OK;
}
