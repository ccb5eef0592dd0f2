/* Parts that share edges and also overlap. The shells assume that no patch passes through another,
 * and the file's winding needs no such thing: if as many triangles run along each edge one way as
 * the other, it gives every point a winding number. Where the two disagree, the winding is used. */
#include "core/memory.h"
#include "mesh/body/shells.h"

#include <string.h>

/* What the patches that have a rim are taken for, in the order in which that is tried. */
typedef enum reading { AS_HOLED, AS_FINS, READINGS } reading;

/* Of leaning patches that are connected. It has the number of its first patch. */
typedef struct group {
    double rim_area;         /* of the patches that have a rim */
    double idle_area;        /* of those that bound no cell */
    bool is_open[READINGS];  /* at a crowded edge */
    bool overlaps[READINGS]; /* its shells' winding numbers are not those of solids and voids */
} group;

typedef struct merging {
    stokeslet_shells *shells;
    uint32_t *of_patch;
    group *groups;
} merging;

static void release_merging(merging *m) {
    free(m->of_patch);
    free(m->groups);
}

static int net_winding(const stokeslet_patch *patch, reading how) {
    return patch->has_rim && how == AS_FINS ? 0 : stokeslet_net_winding(patch);
}

static void find_open_groups(const merging *m) {
    const stokeslet_patches *patches = &m->shells->patches;
    const stokeslet_edges *edges = &patches->draft->edges;
    for (size_t b = 0; b < patches->border_count; b++) {
        uint32_t last = patches->borders[b], corner = last;
        int balances[READINGS] = {0};
        group *it = NULL;
        if (!stokeslet_is_crowded(edges, last))
            continue;
        do {
            uint32_t patch = patches->of_triangle[corner / 3];
            if (!patches->all[patch].leans)
                continue;
            for (reading how = 0; how < READINGS; how++)
                balances[how] +=
                    net_winding(patches->all + patch, how) * stokeslet_direction(patches, corner);
            it = m->groups + m->of_patch[patch];
        } while ((corner = edges->ring[corner]) != last);
        for (reading how = 0; it && how < READINGS; how++)
            it->is_open[how] |= balances[how] != 0;
    }
}

static stokeslet_status find_overlapping_groups(const merging *m) {
    const stokeslet_shells *s = m->shells;
    STOKESLET_SCOPED int *levels = NULL;
    STOKESLET_NEW(levels, 2 * s->patches.count);
    STOKESLET_TRY(stokeslet_walk_inward(s, s->labels, true, levels));
    for (size_t p = 0; p < s->patches.count; p++) {
        const stokeslet_patch *patch = s->patches.all + p;
        uint32_t back = s->labels[2 * p], front = s->labels[2 * p + 1];
        group *it = m->groups + m->of_patch[p];
        if (!patch->leans)
            continue;
        it->rim_area += patch->has_rim ? patch->area : 0;
        if (back == front || !(stokeslet_is_cell(s, back) || stokeslet_is_cell(s, front)))
            it->idle_area += patch->area;
        bool is_deep = (stokeslet_has_room(s, back) && abs(levels[back]) > 1) ||
                       (stokeslet_has_room(s, front) && abs(levels[front]) > 1);
        for (reading how = 0; how < READINGS; how++)
            it->overlaps[how] |= is_deep || levels[back] - levels[front] != net_winding(patch, how);
    }
    return STOKESLET_OK;
}

/* The surface that the group's lids must be small against. A hole at a crowded edge lets the inside
 * of a cell leak out, and leaves all its patches idle. */
static double holed_area(const group *it) {
    return it->is_open[AS_HOLED] && it->is_open[AS_FINS] ? it->idle_area : it->rim_area;
}

static bool is_candidate(const merging *m, size_t patch, reading how) {
    const group *it = m->groups + m->of_patch[patch];
    if (m->shells->patches.all[patch].is_merged || !it->overlaps[AS_HOLED])
        return false;
    return how == AS_HOLED ? holed_area(it) > 0 : it->overlaps[AS_FINS] && !it->is_open[AS_FINS];
}

/* A fin, or sheets that cross, are closed only by lids as large as they. */
static bool encloses(const merging *m, uint32_t first) {
    const stokeslet_shells *s = m->shells;
    return (stokeslet_has_room(s, 2 * first) || stokeslet_has_room(s, 2 * first + 1)) &&
           s->all[2 * (size_t)first].lid_area <=
               STOKESLET_LARGEST_HOLES * holed_area(m->groups + first);
}

/* The two sides of a group's first patch lend their numbers to its two shells. */
static stokeslet_status try_reading(const merging *m, reading how) {
    stokeslet_shells *s = m->shells;
    STOKESLET_SCOPED uint32_t *before = NULL;
    STOKESLET_NEW(before, 2 * s->patches.count);
    memcpy(before, s->labels, 2 * s->patches.count * sizeof *before);
    bool any = false;
    for (size_t p = 0; p < s->patches.count; p++) {
        if (!is_candidate(m, p, how))
            continue;
        int net = net_winding(s->patches.all + p, how);
        s->labels[2 * p] = 2 * m->of_patch[p] + (net < 0);
        s->labels[2 * p + 1] = 2 * m->of_patch[p] + (net > 0);
        s->patches.all[p].layers = (uint32_t)abs(net);
        any = true;
    }
    if (!any)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_shells_measure(s));
    for (size_t p = 0; p < s->patches.count; p++) {
        if (!is_candidate(m, p, how))
            continue;
        s->patches.all[p].is_merged = encloses(m, m->of_patch[p]);
        if (s->patches.all[p].is_merged)
            continue;
        memcpy(s->labels + 2 * p, before + 2 * p, 2 * sizeof *before);
        s->patches.all[p].layers = 1;
    }
    return stokeslet_shells_measure(s);
}

stokeslet_status stokeslet_merge_overlapping(stokeslet_shells *s) {
    STOKESLET_SCOPED_BY(release_merging) merging m = {.shells = s};
    STOKESLET_TRY(stokeslet_connect_patches(&s->patches, true, &m.of_patch));
    STOKESLET_NEW(m.groups, s->patches.count);
    find_open_groups(&m);
    STOKESLET_TRY(find_overlapping_groups(&m));
    STOKESLET_TRY(try_reading(&m, AS_HOLED));
    return try_reading(&m, AS_FINS);
}
