#include "solve/curved/refine.h"

#include "core/memory.h"

/* A cut toward a sharp side leaves this share of the graded range beside it. */
#define SHARP_CUT 0.3

/* No range is cut under this. At a sharp side that is a millionth of the patch. */
#define LEAST_RANGE 1e-3

/* The chord of a coordinate line over its length: 0.9 for a quarter circle. */
#define LEAST_CHORD 0.88

/* The longest that an element may be across a sharp side, in thicknesses of its body. On longer
 * ones the highest orders gain less than half of what is missing at a coin's edge. But a plate that
 * is thinner than the tolerance is left alone: under 5% of that is missing, and it is claimed with
 * the integrals' error. */
#define EDGE_WIDTHS 100

/* With edges the estimate falls as this power of the order: on a cube, from order 7 to 12. */
#define EDGE_POWER 5.0

/* The highest order that pays once all the edges of a body have elements of their own. */
#define CUT_ORDER 7

/* Past this share of the tolerance the outer rule gets more nodes, which doubles its cost. */
#define OUTER_SHARE 0.5

/* Past this energy of the skew part, elements are too wide for the outer rule, as they are across a
 * narrow gap. Only cuts help then, and the indicators are too rough for a longer step than this. */
#define UNRESOLVED 2e-3
#define UNRESOLVED_SHARE 0.3

/* A cut divides its indicator by about this. */
#define CUT_GAIN 8

/* Indicators within this factor are treated alike, which keeps a body's symmetry: the two faces of
 * a thin one then have elements opposite each other, as the outer rule needs. */
#define ALIKE 1.05

static stokeslet_status append(stokeslet_cell_list *list, stokeslet_curved_cell cell) {
    STOKESLET_TRY(stokeslet_reserve(&list->cells, &list->capacity, list->count + 1, sizeof cell));
    list->cells[list->count++] = cell;
    return STOKESLET_OK;
}

static bool is_sharp(const stokeslet_placed_body *bodies, const stokeslet_curved_cell *cell,
                     int direction, int end) {
    return stokeslet_side_is_sharp(stokeslet_cell_side(bodies, cell, direction, end));
}

static bool can_cut(const stokeslet_curved_cell *cell, int direction) {
    return cell->range[direction][1] - cell->range[direction][0] > LEAST_RANGE;
}

/* Cuts cell i of the list in two, or three between two sharp sides, and appends all but one. */
static stokeslet_status cut(const stokeslet_placed_body *bodies, stokeslet_cell_list *list,
                            size_t i, int direction) {
    stokeslet_curved_cell piece = list->cells[i];
    bool first = is_sharp(bodies, &piece, direction, 0),
         last = is_sharp(bodies, &piece, direction, 1);
    double *range = piece.range[direction], start = range[0], width = range[1] - range[0];
    double share = first && last ? SHARP_CUT / 2 : first || last ? SHARP_CUT : 0.5;
    if (last) {
        range[0] = range[1] - share * width;
        STOKESLET_TRY(append(list, piece));
        range[1] = range[0], range[0] = start;
    }
    if (first || !last) {
        range[0] = start + share * width;
        STOKESLET_TRY(append(list, piece));
        range[1] = range[0], range[0] = start;
    }
    list->cells[i] = piece;
    return STOKESLET_OK;
}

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

static bool is_too_long(const stokeslet_problem *problem, const stokeslet_curved_cell *cell,
                        int direction) {
    const stokeslet_placed_body *bodies = problem->bodies, *body = bodies + cell->body;
    const stokeslet_curved_surface *surface = body->mesh->curved;
    double thickness = surface->thickness / surface->radius, chord;
    if (thickness < problem->tolerance)
        thickness = surface->width / surface->radius;
    double length = line_length(bodies, cell, direction, -0.9, &chord);
    if (chord < LEAST_CHORD * length)
        return true;
    bool sharp = is_sharp(bodies, cell, direction, 0) || is_sharp(bodies, cell, direction, 1);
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
    for (uint32_t b = 0; b < problem->body_count; b++) {
        const stokeslet_curved_surface *surface = problem->bodies[b].mesh->curved;
        STOKESLET_REQUIRE(surface, "curved elements need a true surface, and body %u has none", b);
        for (uint32_t patch = 0; patch < surface->count; patch++)
            STOKESLET_TRY(append(list, (stokeslet_curved_cell){b, patch, {{0, 1}, {0, 1}}}));
    }
    *orders = (stokeslet_orders){first_order(problem->tolerance, list->count / problem->body_count),
                                 0, 1};
    for (int direction = 0; direction < 2; direction++)
        for (size_t i = 0; i < list->count; i++)
            while (can_cut(list->cells + i, direction) &&
                   is_too_long(problem, list->cells + i, direction))
                STOKESLET_TRY(cut(problem->bodies, list, i, direction));
    return STOKESLET_OK;
}

static int descending(const void *first, const void *second) {
    float a = *(const float *)first, b = *(const float *)second;
    return (a < b) - (a > b);
}

/* The least indicator to cut at, for their sum to fall to its share. */
static stokeslet_status find_threshold(const stokeslet_curved_set *set,
                                       const stokeslet_indicator *indicators, double share,
                                       double *threshold) {
    STOKESLET_SCOPED float *sorted = NULL;
    STOKESLET_NEW(sorted, 2 * set->count);
    size_t count = 0;
    double total = 0;
    for (size_t e = 0; e < set->count; e++)
        for (int d = 0; d < 2; d++) {
            total += indicators[e][d];
            if (indicators[e][d] > 0 && can_cut(set->cells + e, d))
                sorted[count++] = indicators[e][d];
        }
    qsort(sorted, count, sizeof *sorted, descending);
    /* What is left uncut need not be much less than what the cuts leave. */
    double left = total, wanted = total * fmax(share - 1.0 / CUT_GAIN, 0.5 * share);
    *threshold = INFINITY;
    for (size_t k = 0; k < count && (left > wanted || ALIKE * sorted[k] > *threshold); k++)
        left -= sorted[k], *threshold = sorted[k];
    return STOKESLET_OK;
}

static stokeslet_status cut_marked(const stokeslet_curved_set *set,
                                   const stokeslet_indicator *indicators, double threshold,
                                   stokeslet_cell_list *list) {
    list->count = 0;
    for (size_t e = 0; e < set->count; e++) {
        size_t first = list->count;
        STOKESLET_TRY(append(list, set->cells[e]));
        for (int d = 0; d < 2; d++)
            if (indicators[e][d] >= threshold && can_cut(set->cells + e, d))
                for (size_t i = first, end = list->count; i < end; i++)
                    STOKESLET_TRY(cut(set->bodies, list, i, d));
    }
    return STOKESLET_OK;
}

static bool has_side(const stokeslet_curved_set *set, stokeslet_side kind) {
    for (size_t e = 0; e < set->count; e++)
        for (int side = 0; side < 4; side++)
            if (stokeslet_cell_side(set->bodies, set->cells + e, side / 2, side % 2) == kind)
                return true;
    return false;
}

/* Without edges the error falls geometrically, and two orders do more than a cut. Order 4 compares
 * with order 3, which would miss the even traction between two sharp sides. */
static size_t sufficient_order(const stokeslet_curved_set *set, double share) {
    size_t order = set->basis.order;
    bool edges = has_side(set, STOKESLET_SIDE_EDGE);
    if (order > 5 && edges)
        return (size_t)ceil((double)order * pow(fmax(share, 1e-9), -1 / EDGE_POWER));
    if (order == 3 && !edges && !has_side(set, STOKESLET_SIDE_RIM))
        return 4;
    return order + (order + 1 == STOKESLET_MOST_ORDER ? 1 : 2);
}

stokeslet_status stokeslet_refine_cells(const stokeslet_curved_set *set,
                                        const stokeslet_refinement *refinement,
                                        stokeslet_cell_list *list, stokeslet_orders *orders) {
    *orders = set->orders;
    if (refinement->share >= 1)
        return STOKESLET_OK;
    bool resolved = set->skew_energy < UNRESOLVED;
    if (resolved && set->outer_share > OUTER_SHARE &&
        orders->more_outer < STOKESLET_MOST_MORE_OUTER)
        orders->more_outer += STOKESLET_MOST_MORE_OUTER / 2;
    double threshold;
    STOKESLET_TRY(find_threshold(
        set, refinement->indicators,
        resolved ? refinement->share : fmax(refinement->share, UNRESOLVED_SHARE), &threshold));
    STOKESLET_TRY(cut_marked(set, refinement->indicators, threshold, list));
    size_t order = orders->order, higher = sufficient_order(set, refinement->share);
    if (resolved && higher <= STOKESLET_MOST_ORDER &&
        set->count * higher * higher < list->count * order * order) {
        orders->order = higher;
        return cut_marked(set, refinement->indicators, INFINITY, list);
    }
    if (order > CUT_ORDER && list->count > 2 * set->count && has_side(set, STOKESLET_SIDE_EDGE))
        orders->order = CUT_ORDER;
    if (list->count == set->count)
        list->count = 0;
    return STOKESLET_OK;
}
