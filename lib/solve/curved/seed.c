#include "solve/curved/seed.h"

/* The chord of a coordinate line over its length: 0.9 for a quarter circle. */
#define LEAST_CHORD 0.88

/* The longest that an element may be across a sharp side, in thicknesses of its body. On longer
 * ones the highest orders gain less than half of what is missing at a coin's edge. */
#define EDGE_WIDTHS 100

/* That is 5% of a plate's thickness over its width. So where this ratio is under the tolerance, the
 * claim for the integrals covers it and the plate is left uncut, unless the ratio is under this
 * too: its sides are then lines to the outer rule, and make the matrix indefinite. */
#define THINNEST_UNCUT 1e-4

/* Under this share of the tolerance, a plate is taken as its two faces alone. The second number
 * times the ratio is claimed; coins miss a third of that, and square plates a fifth. */
#define THIN_PLATE 0.15
#define PLATE_ERROR 3

/* The length of a coordinate line, and its chord. */
static double line_length(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                          int direction, double across, double *chord) {
    enum { STEPS = 6 };
    vec3 points[STEPS + 1];
    double length = 0;
    for (int k = 0; k <= STEPS; k++) {
        double along = 2.0 * k / STEPS - 1;
        points[k] = stokeslet_cell_point(bodies, cell, direction ? across : along,
                                         direction ? along : across);
        length += k ? vec3_distance(points[k], points[k - 1]) : 0;
    }
    *chord = vec3_distance(points[0], points[STEPS]);
    return length;
}

/* Thickness over width for a plate that is taken as its two faces; else 0. */
static double plate_ratio(const stokeslet_problem *problem,
                          const stokeslet_curved_surface *surface) {
    if (problem->gap > 0 && surface != problem->bodies->mesh->curved)
        return 0;
    if (surface->thickness == 0 || surface->patches->sides[1][0] != STOKESLET_SIDE_EDGE)
        return 0;
    double ratio = surface->thickness / surface->width;
    return ratio < THIN_PLATE * fmin(problem->tolerance, 1e-3) ? ratio : 0;
}

static bool is_side_of_plate(const stokeslet_problem *problem, const stokeslet_curved_cell *cell) {
    const stokeslet_placed_body *body = problem->bodies + cell->body;
    const stokeslet_curved_surface *surface = body->mesh->curved;
    double thickness = surface->thickness / surface->radius * body->radius, chord;
    return plate_ratio(problem, surface) > 0 &&
           fmin(line_length(problem->bodies, cell, 0, 0, &chord),
                line_length(problem->bodies, cell, 1, 0, &chord)) < 2 * thickness + 1e-14;
}

static bool is_too_long(const stokeslet_problem *problem, const stokeslet_curved_cell *cell,
                        int direction) {
    const stokeslet_placed_body *bodies = problem->bodies, *body = bodies + cell->body;
    const stokeslet_curved_surface *surface = body->mesh->curved;
    double ratio = surface->thickness > 0 ? surface->thickness / surface->width : 1, chord;
    bool uncut = plate_ratio(problem, surface) > 0 ||
                 (ratio >= THINNEST_UNCUT && ratio < problem->tolerance);
    double thickness = (uncut ? surface->width : surface->thickness) / surface->radius;
    double length = line_length(bodies, cell, direction, -0.9, &chord);
    if (chord < LEAST_CHORD * length)
        return true;
    bool sharp = stokeslet_cell_is_sharp(bodies, cell, direction, 0) ||
                 stokeslet_cell_is_sharp(bodies, cell, direction, 1);
    return sharp && thickness > 0 && length > EDGE_WIDTHS * thickness * body->radius;
}

/* The least at which an ellipsoid and a torus need one level. Many patches are small ones. */
static size_t first_order(double tolerance, size_t patches_a_body) {
    double digits = -log10(tolerance);
    if (patches_a_body > 100)
        return digits < 4.5 ? 3 : 5;
    return (size_t)fmax(5, floor((patches_a_body < 16 ? 4.6 : 3.9) + 0.5 * digits));
}

stokeslet_status stokeslet_seed_cells(const stokeslet_problem *problem, stokeslet_cell_list *list,
                                      stokeslet_orders *orders) {
    STOKESLET_REQUIRE(problem->body_count > 0, "there are no bodies");
    double thickest = 0;
    for (uint32_t b = 0; b < problem->body_count; b++) {
        const stokeslet_curved_surface *surface = problem->bodies[b].mesh->curved;
        STOKESLET_REQUIRE(surface, "curved elements need a true surface, and body %u has none", b);
        thickest = fmax(thickest, plate_ratio(problem, surface));
        for (uint32_t patch = 0; patch < surface->count; patch++) {
            stokeslet_curved_cell cell = {b, patch, {{0, 1}, {0, 1}}};
            if (!is_side_of_plate(problem, &cell))
                STOKESLET_TRY(stokeslet_cell_append(list, cell));
        }
    }
    *orders = (stokeslet_orders){
        .order = first_order(problem->tolerance, list->count / problem->body_count),
        .tightening = 1,
        .omitted = PLATE_ERROR * thickest};
    for (int direction = 0; direction < 2; direction++)
        for (size_t i = 0; i < list->count; i++)
            while (stokeslet_cell_can_cut(list->cells + i, direction) &&
                   is_too_long(problem, list->cells + i, direction))
                STOKESLET_TRY(stokeslet_cell_cut(problem->bodies, list, i, direction));
    return STOKESLET_OK;
}
