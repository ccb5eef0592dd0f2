#include "solve/curved/refine.h"

#include "core/memory.h"

#include <string.h>

/* With edges the estimate falls as this power of the order: on a cube, from order 7 to 12. */
#define EDGE_POWER 5.0

/* The order once all the edges of a body have elements of their own. It takes a cube to 1e-6; a
 * higher one would not fit. */
#define CUT_ORDER 8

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

/* In a gap, a cut that ends on a neighbor's side spoils the outer rule and takes more levels to
 * mend. While there are few elements, its unknowns count this many times. */
#define FEW_ELEMENTS 20
#define CONFINED_CUT_COST 2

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
            if (indicators[e][d] > 0 && stokeslet_cell_can_cut(set->cells + e, d))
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
        STOKESLET_TRY(stokeslet_cell_append(list, set->cells[e]));
        for (int d = 0; d < 2; d++)
            if (indicators[e][d] >= threshold && stokeslet_cell_can_cut(set->cells + e, d))
                for (size_t i = first, end = list->count; i < end; i++)
                    STOKESLET_TRY(stokeslet_cell_cut(set->bodies, list, i, d));
    }
    return STOKESLET_OK;
}

static bool share_ring(const stokeslet_curved_cell *a, const stokeslet_curved_cell *b) {
    return a->body == b->body && a->patch / 4 == b->patch / 4 && a->range[1][0] == b->range[1][0] &&
           a->range[1][1] == b->range[1][1];
}

/* In a gap, an ellipsoid's rings are cut across as a whole, so that no cut ends on a side. */
static void level_rings(const stokeslet_curved_set *set, const stokeslet_indicator *given,
                        stokeslet_indicator *indicators) {
    memcpy(indicators, given, set->count * sizeof *given);
    for (size_t e = 0; set->confined && e < set->count; e++) {
        if (!set->bodies[set->cells[e].body].mesh->curved->ellipsoid)
            continue;
        float sum = 0, members = 0;
        for (size_t other = 0; other < set->count; other++)
            if (share_ring(set->cells + e, set->cells + other))
                sum += given[other][1], members++;
        indicators[e][1] = sum / members;
    }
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
    STOKESLET_SCOPED stokeslet_indicator *leveled = NULL;
    STOKESLET_NEW(leveled, set->count);
    level_rings(set, refinement->indicators, leveled);
    const stokeslet_indicator *indicators = (const stokeslet_indicator *)leveled;
    STOKESLET_TRY(find_threshold(
        set, indicators, resolved ? refinement->share : fmax(refinement->share, UNRESOLVED_SHARE),
        &threshold));
    STOKESLET_TRY(cut_marked(set, indicators, threshold, list));
    size_t order = orders->order, higher = sufficient_order(set, refinement->share);
    bool conforming = set->confined && set->count <= FEW_ELEMENTS;
    size_t cut_cost = conforming ? CONFINED_CUT_COST : 1;
    if ((resolved || conforming) && higher <= STOKESLET_MOST_ORDER &&
        set->count * higher * higher < cut_cost * list->count * order * order) {
        orders->order = higher;
        return cut_marked(set, indicators, INFINITY, list);
    }
    if (order + 1 >= CUT_ORDER && list->count > 2 * set->count &&
        has_side(set, STOKESLET_SIDE_EDGE))
        orders->order = CUT_ORDER;
    if (list->count == set->count)
        list->count = 0;
    return STOKESLET_OK;
}
