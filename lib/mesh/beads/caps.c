#include "mesh/beads/caps.h"

#include "core/memory.h"

/* The cosine of a smaller cap is too close to 1 to place its rim, and its area is under 3e-9 of the
 * sphere's. */
#define SMALLEST_SINE 1e-4

stokeslet_status stokeslet_bead_index_build(const double *centers, const double *radii,
                                            size_t count, stokeslet_run *run,
                                            stokeslet_bead_index *index) {
    *index = (stokeslet_bead_index){.centers = centers, .radii = radii, .count = count};
    STOKESLET_NEW(index->corners, 6 * count);
    STOKESLET_NEW(index->diagonals, 3 * count);
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < 3; k++) {
            index->corners[6 * i + k] = centers[3 * i + k] - radii[i];
            index->corners[6 * i + 3 + k] = centers[3 * i + k] + radii[i];
            index->diagonals[3 * i + k] = (uint32_t)(2 * i + (k > 0));
        }
    return stokeslet_bvh_build(index->corners, index->diagonals, count, run, &index->bvh);
}

void stokeslet_bead_index_release(stokeslet_bead_index *index) {
    stokeslet_bvh_free_at(&index->bvh);
    free(index->corners);
    free(index->diagonals);
    *index = (stokeslet_bead_index){0};
}

stokeslet_status stokeslet_visit_beads(const stokeslet_bead_index *index, vec3 point, double reach,
                                       stokeslet_visitor visitor, void *context) {
    return stokeslet_bvh_visit(index->bvh, box3_widen((box3){point, point}, reach),
                               STOKESLET_NO_GROUP, visitor, context);
}

typedef struct point_query {
    const stokeslet_bead_index *index;
    vec3 point;
    bool inside;
} point_query;

static stokeslet_status test_point(void *context, size_t bead) {
    point_query *q = context;
    q->inside |=
        vec3_distance(q->point, stokeslet_bead_center(q->index, bead)) < q->index->radii[bead];
    return STOKESLET_OK;
}

bool stokeslet_beads_contain(const stokeslet_bead_index *index, vec3 point) {
    point_query q = {index, point, false};
    stokeslet_visit_beads(index, point, 0, test_point, &q);
    return q.inside;
}

typedef struct cap_query {
    const stokeslet_bead_index *index;
    size_t bead;
    stokeslet_caps *caps;
} cap_query;

static stokeslet_status add_cap(void *context, size_t neighbor) {
    const cap_query *q = context;
    stokeslet_caps *caps = q->caps;
    vec3 apart = vec3_sub(stokeslet_bead_center(q->index, neighbor),
                          stokeslet_bead_center(q->index, q->bead));
    double distance = vec3_norm(apart);
    double own = q->index->radii[q->bead], other = q->index->radii[neighbor];
    if (neighbor == q->bead || distance >= own + other || distance <= own - other)
        return STOKESLET_OK;
    double cosine = -1;
    if (distance > other - own)
        cosine = (distance + (own - other) * (own + other) / distance) / (2 * own);
    double sine = sqrt(fmax(0, (1 - cosine) * (1 + cosine)));
    if (sine < SMALLEST_SINE) {
        caps->nested |= cosine < 0;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(
        stokeslet_reserve(&caps->items, &caps->capacity, caps->count + 1, sizeof *caps->items));
    caps->items[caps->count++] =
        (stokeslet_cap){vec3_scale(apart, 1 / distance), cosine, sine, (uint32_t)neighbor};
    return STOKESLET_OK;
}

static int compare_caps(const void *first, const void *second) {
    const stokeslet_cap *a = first, *b = second;
    return a->cosine != b->cosine ? (a->cosine > b->cosine ? 1 : -1)
                                  : (a->neighbor > b->neighbor) - (a->neighbor < b->neighbor);
}

stokeslet_status stokeslet_find_caps(const stokeslet_bead_index *index, size_t bead,
                                     stokeslet_caps *caps) {
    caps->count = 0;
    caps->nested = index->radii[bead] == 0;
    if (!caps->nested)
        STOKESLET_TRY(stokeslet_visit_beads(index, stokeslet_bead_center(index, bead),
                                            index->radii[bead], add_cap,
                                            &(cap_query){index, bead, caps}));
    if (!caps->nested && caps->count)
        qsort(caps->items, caps->count, sizeof *caps->items, compare_caps);
    return STOKESLET_OK;
}

void stokeslet_caps_release(stokeslet_caps *caps) {
    free(caps->items);
    *caps = (stokeslet_caps){0};
}
