#include "scene/hydro/fluid.h"

#include "core/memory.h"
#include "mesh/symmetry.h"
#include "scene/hydro/neighbors.h"

/* Of the flows past the linear ones, which seldom carry more than a few percent of the energy. */
#define FIRST_LENIENCY 2000

/* The shares of the tolerance that a shape's own error gets at first. On curved elements a digit
 * costs little, and on flat panels five times the work. */
#define CURVED_STRICTNESS 0.35
#define FLAT_STRICTNESS 0.45

/* Nodes may be this many gaps apart at a tolerance of 1e-3. The error falls exponentially with the
 * gap over the spacing, so that ratio grows with the number of digits. */
#define COARSENESS 1.0

/* A gap is narrow where the nodes would not give this many digits. */
#define NARROW_DIGITS 2.0

/* A sphere's degree, times the rate at which its modes decay, starts at the first number plus the
 * second for each digit; or for one motion, in which a film's slow squeezing counts for little, at
 * a share of that. Under the last number the error does not yet fall geometrically. */
#define DECAYS 4.5
#define DECAYS_A_DIGIT 1.5
#define ONE_MOTION_DECAYS 0.5
#define NARROW_DECAYS 2.0

/* The nodes of a sphere carry at least the root of this times its degree, for each digit past one.
 */
#define NODAL_DEGREE 1.5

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

stokeslet_status stokeslet_hydrodynamics_create(double viscosity, stokeslet_hydrodynamics **fluid) {
    STOKESLET_NEW(*fluid, 1);
    (*fluid)->viscosity = viscosity;
    return STOKESLET_OK;
}

static void free_shape(stokeslet_known_shape *shape) {
    if (shape)
        stokeslet_solved_shape_release(&shape->solved);
    free(shape);
}

void stokeslet_hydrodynamics_free_at(stokeslet_hydrodynamics **fluid) {
    if (!*fluid)
        return;
    for (size_t k = (*fluid)->shape_count; k-- > 0;)
        if ((*fluid)->shapes[k]->owner == k)
            free_shape((*fluid)->shapes[k]);
    free_shape((*fluid)->tank);
    free((void *)(*fluid)->shapes);
    free((*fluid)->raises);
    free(*fluid);
    *fluid = NULL;
}

static stokeslet_status know_shape(const stokeslet_mesh *mesh, stokeslet_known_shape **known) {
    STOKESLET_NEW(*known, 1);
    (*known)->solved.mesh = mesh, (*known)->leniency = FIRST_LENIENCY;
    (*known)->strictness =
        mesh->curved && !mesh->curved->kinked ? CURVED_STRICTNESS : FLAT_STRICTNESS;
    return STOKESLET_OK;
}

/* Spheres of all sizes share their models. */
static stokeslet_status add_shape(stokeslet_hydrodynamics *fluid,
                                  const stokeslet_body_shape *shape) {
    stokeslet_known_shape **known = fluid->shapes + fluid->shape_count;
    bool is_sphere = !shape->slip.slips && stokeslet_is_sphere(shape->mesh);
    if (is_sphere && fluid->sphere) {
        *known = fluid->sphere;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(know_shape(shape->mesh, known));
    (*known)->owner = fluid->shape_count, (*known)->levers = stokeslet_mesh_levers(shape->mesh);
    (*known)->solved.slip = shape->slip, (*known)->solved.is_sphere = is_sphere;
    fluid->sphere = is_sphere ? *known : fluid->sphere;
    return STOKESLET_OK;
}

static stokeslet_status know_scene(const stokeslet_resolution *r) {
    stokeslet_hydrodynamics *fluid = r->fluid;
    STOKESLET_TRY(stokeslet_reserve((void *)&fluid->shapes, &fluid->shape_capacity,
                                    r->bodies->shape_count, sizeof(stokeslet_known_shape *)));
    for (; fluid->shape_count < r->bodies->shape_count; fluid->shape_count++)
        STOKESLET_TRY(add_shape(fluid, r->bodies->shapes + fluid->shape_count));
    if (stokeslet_tank_of(r->bodies) && !fluid->tank)
        STOKESLET_TRY(know_shape(stokeslet_tank_of(r->bodies), &fluid->tank));
    STOKESLET_TRY(
        stokeslet_reserve(&fluid->raises, &fluid->raise_capacity, r->count, sizeof *fluid->raises));
    for (; fluid->raise_count < r->count; fluid->raise_count++)
        fluid->raises[fluid->raise_count][0] = fluid->raises[fluid->raise_count][1] = 0;
    return STOKESLET_OK;
}

static bool is_lone(const stokeslet_resolution *r) {
    return stokeslet_part_count(r) == 1;
}

stokeslet_status stokeslet_resolution_start(stokeslet_resolution *resolution) {
    stokeslet_resolution *r = resolution;
    r->count = stokeslet_surface_count(r->bodies);
    STOKESLET_TRY(know_scene(r));
    STOKESLET_NEW(r->levers, r->count);
    STOKESLET_NEW(r->known, r->count);
    STOKESLET_NEW(r->shapes, r->count);
    STOKESLET_NEW(r->nearest, r->count);
    STOKESLET_NEW(r->ranks[0], 2 * r->count);
    STOKESLET_NEW(r->decays, r->count);
    STOKESLET_NEW(r->degrees[0], 2 * r->count);
    r->ranks[1] = r->ranks[0] + r->count, r->degrees[1] = r->degrees[0] + r->count;
    STOKESLET_NEW(r->softness, r->gaps->count);
    for (size_t b = 0; b < r->count; b++) {
        bool is_body = b < r->bodies->count;
        r->known[b] = is_body ? r->fluid->shapes[r->bodies->shape_of[b]] : r->fluid->tank;
        r->shapes[b] = &r->known[b]->solved, r->nearest[b] = r->decays[b] = INFINITY;
        r->degrees[1][b] = r->shapes[b]->is_sphere && !is_lone(r);
        if (is_body)
            r->levers[b] = stokeslet_turn_levers(&r->known[b]->levers,
                                                 stokeslet_shape_of(r->bodies, b)->radius,
                                                 r->bodies->poses[b].orientation);
    }
    for (size_t k = 0; k < r->gaps->count; k++) {
        const stokeslet_gap *gap = r->gaps->gaps + k;
        size_t sides[2] = {gap->bodies[0], stokeslet_far_side(r, gap)};
        for (int side = 0; side < 2 && sides[side] < r->count; side++)
            if (stokeslet_is_between_spheres(r->bodies, r->degrees[1], gap))
                r->decays[sides[side]] =
                    fmin(r->decays[sides[side]], stokeslet_decay_at(r->bodies, gap, side));
            else
                r->nearest[sides[side]] = fmin(r->nearest[sides[side]], gap->width);
    }
    return STOKESLET_OK;
}

void stokeslet_resolution_release(stokeslet_resolution *resolution) {
    free(resolution->levers);
    free((void *)resolution->known);
    free((void *)resolution->shapes);
    free(resolution->nearest);
    free(resolution->ranks[0]);
    free(resolution->decays);
    free(resolution->softness);
    free(resolution->degrees[0]);
}

static const stokeslet_mesh *mesh_of(const stokeslet_resolution *r, size_t surface) {
    return surface < r->bodies->count ? stokeslet_shape_of(r->bodies, surface)->mesh
                                      : stokeslet_tank_of(r->bodies);
}

static double radius_of(const stokeslet_resolution *r, size_t surface) {
    return r->bodies->scale * mesh_of(r, surface)->info.radius;
}

static double shape_tolerance(const stokeslet_resolution *r, size_t surface) {
    double least = mesh_of(r, surface)->curved ? 1e-7 : stokeslet_flat_element.least_tolerance;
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

/* The last takes half a minute on curved elements, in which a few bodies are solved together. */
static int highest_rank(const stokeslet_resolution *r, size_t surface) {
    const stokeslet_curved_surface *curved = mesh_of(r, surface)->curved;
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

/* Until nodes have been spread on a surface, their spacing is guessed from its area. */
static double resolved_width(const stokeslet_resolution *r, size_t surface, int rank,
                             double digits) {
    const stokeslet_solved_shape *shape = r->shapes[surface];
    size_t count = stokeslet_nodes_of_rank(rank);
    double spacing = shape->nodes.count >= count
                         ? shape->nodes.spacings[count - 1]
                         : SPACING_BY_AREA * sqrt(shape->mesh->info.wetted_area / (double)count) /
                               shape->mesh->info.radius;
    return radius_of(r, surface) * spacing * (digits - 1) / (2 * COARSENESS);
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
    double decays = (DECAYS + DECAYS_A_DIGIT * digits) * (r->every_motion ? 1 : ONE_MOTION_DECAYS);
    double degree =
        (decays / r->decays[body] + 1) * pow(COARSE_DEGREE, -*stokeslet_raise_of(r, body));
    degree = isfinite(r->decays[body])
                 ? fmin(ceil(degree), r->is_quick ? QUICK_DEGREE : HIGHEST_DEGREE)
                 : 0;
    int *rank = r->ranks[1] + body;
    while (stokeslet_part_count(r) > 2 && *rank < STOKESLET_RANKS - 1 &&
           pow((double)stokeslet_sphere_degree(*rank), 2) <
               NODAL_DEGREE * (digits - 1) * degree * (r->every_motion ? 1 : ONE_MOTION_DECAYS))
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
