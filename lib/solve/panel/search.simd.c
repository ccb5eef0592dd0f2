#define STOKESLET_IN_DOUBLE
#include "solve/panel/search.h"

#include "solve/panel/elementary.h"

STOKESLET_INLINE vreal clamped(vreal value, vreal most) {
    return larger(smaller(value, most), -most);
}

STOKESLET_INLINE vreal load(const double *column, size_t i) {
    return *(const vreal *)(column + i);
}

/* stokeslet_capsule_gap, from one capsule to those from i on. */
STOKESLET_INLINE vreal gaps_to(const stokeslet_capsule *a, const stokeslet_panel_search *all,
                               size_t i) {
    const double middle[3] = {a->middle.x, a->middle.y, a->middle.z},
                 axis[3] = {a->axis.x, a->axis.y, a->axis.z};
    vreal d[3], other[3], cosine = {0}, on_a = {0}, on_b = {0}, square = {0};
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++) {
        d[k] = load(all->middle[k], i) - middle[k], other[k] = load(all->axis[k], i);
        cosine += axis[k] * other[k], on_a += axis[k] * d[k], on_b += other[k] * d[k];
    }
    vreal sine2 = 1 - cosine * cosine, half = splat(a->half_length);
    vreal s = either(sine2 > 1e-12, (on_a - cosine * on_b) / at_least(sine2, 1e-12), on_a);
    vreal t = clamped(clamped(s, half) * cosine - on_b, load(all->half_length, i));
    s = clamped(t * cosine + on_a, half);
    STOKESLET_UNROLL
    for (int k = 0; k < 3; k++) {
        vreal apart = d[k] + t * other[k] - s * axis[k];
        square += apart * apart;
    }
    return root(square) - a->radius - load(all->radius, i);
}

/* Every panel is written and the kept ones are counted: no branch could be foreseen. */
static size_t scan(const stokeslet_panel_search *search, const stokeslet_search_query *query,
                   size_t first, size_t end, stokeslet_near_panel *found) {
    const stokeslet_search_query q = *query;
    size_t count = 0;
    vreal lanes;
    for (int k = 0; k < LANES; k++)
        lanes[k] = k;
    for (size_t i = first; i < end; i += LANES) {
        vreal gaps = gaps_to(&q.region, search, i), length = load(search->length, i);
        vreal indices = lanes + (double)i;
        vmask kept =
            (gaps < at_least(load(search->reach, i), q.reach)) & (indices < (double)end) &
            ((length > q.shortest) | ((length == q.shortest) & (indices < (double)q.index)));
        STOKESLET_UNROLL
        for (int k = 0; k < LANES; k++) {
            found[count] = (stokeslet_near_panel){(uint32_t)i + (uint32_t)k, (float)gaps[k]};
            count += (size_t)-kept[k];
        }
    }
    return count;
}

const stokeslet_search_loops STOKESLET_VARIANT(stokeslet_searches) = {scan};
