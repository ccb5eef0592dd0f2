/* Empty cells that solid ones seal by meeting along edges, as voxels do. On the boundary of a solid
 * every patch has material on just one side, so the cells alternate from the outside in, whatever
 * their winding. Where they cannot, the patches between them are walls, and all are solid. */
#include "mesh/body/body.h"
#include "mesh/body/sets.h"
#include "mesh/body/shells.h"

/* Of cells that patches connect. It has the number of one of them. */
typedef struct cluster {
    bool is_two_sided; /* its outside was written once each way */
    bool has_walls;
} cluster;

typedef struct layering {
    const stokeslet_shells *shells;
    uint32_t *of_shell;
    cluster *clusters;
} layering;

static void release_layering(layering *l) {
    free(l->of_shell);
    free(l->clusters);
}

static cluster *cluster_at(const layering *l, size_t side) {
    return l->clusters + stokeslet_sets_root(l->of_shell, l->shells->labels[side]);
}

static bool faces_cell(const stokeslet_shells *s, size_t side) {
    return stokeslet_is_cell(s, s->labels[side]);
}

static bool is_between_cells(const stokeslet_shells *s, size_t side) {
    return faces_cell(s, side) && faces_cell(s, side ^ 1);
}

static bool was_written_each_way(const stokeslet_shells *s, size_t side) {
    return !s->patches.all[side / 2].written && s->patches.all[side / 2].doubled;
}

static stokeslet_status find_clusters(layering *l) {
    const stokeslet_shells *s = l->shells;
    size_t sides = 2 * s->patches.count;
    STOKESLET_TRY(stokeslet_sets_create(&l->of_shell, sides));
    STOKESLET_NEW(l->clusters, sides);
    for (size_t side = 0; side < sides; side += 2)
        if (is_between_cells(s, side))
            stokeslet_sets_join(l->of_shell, s->labels[side], s->labels[side + 1]);
    for (size_t side = 0; side < sides; side++)
        cluster_at(l, side)->is_two_sided |=
            !faces_cell(s, side ^ 1) && was_written_each_way(s, side);
    return STOKESLET_OK;
}

/* Solids that lie face to face each bring that face. Makes one label a side, in which they are one
 * cell. */
static stokeslet_status join_touching_cells(const layering *l, uint32_t **labels) {
    const stokeslet_shells *s = l->shells;
    size_t sides = 2 * s->patches.count;
    STOKESLET_SCOPED uint32_t *joined = NULL;
    STOKESLET_TRY(stokeslet_sets_create(&joined, sides));
    for (size_t side = 0; side < sides; side++)
        if (is_between_cells(s, side) &&
            (!stokeslet_has_room(s, s->labels[side]) ||
             (was_written_each_way(s, side) && !cluster_at(l, side)->is_two_sided)))
            stokeslet_sets_join(joined, s->labels[side], s->labels[side ^ 1]);
    STOKESLET_NEW(*labels, sides);
    for (size_t side = 0; side < sides; side++)
        (*labels)[side] = stokeslet_sets_root(joined, s->labels[side]);
    return STOKESLET_OK;
}

/* Whether a cell among walls touches no fluid, and has all its faces wound against the outside's.
 */
static stokeslet_status find_doubt(const layering *l, const uint32_t *labels, const int *levels,
                                   bool *is_doubtful) {
    const stokeslet_shells *s = l->shells;
    size_t sides = 2 * s->patches.count;
    STOKESLET_SCOPED bool *is_refuted = NULL;
    STOKESLET_NEW(is_refuted, sides);
    int64_t outward = 0;
    for (size_t side = 0; side < sides; side++)
        if (faces_cell(s, side) && !faces_cell(s, side ^ 1))
            outward += (side % 2 ? -1 : 1) * s->patches.all[side / 2].written;
    for (size_t side = 0; side < sides; side++)
        is_refuted[labels[side]] |=
            labels[side] != labels[side ^ 1] &&
            (side % 2 == (outward < 0) ? 1 : -1) * s->patches.all[side / 2].written >= 0;
    for (size_t side = 0; side < sides; side++)
        *is_doubtful |=
            levels[labels[side]] > 1 && !is_refuted[labels[side]] && cluster_at(l, side)->has_walls;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_depths(const stokeslet_shells *s, int *depths, bool *is_doubtful) {
    size_t sides = 2 * s->patches.count;
    STOKESLET_SCOPED_BY(release_layering) layering l = {.shells = s};
    STOKESLET_SCOPED uint32_t *labels = NULL;
    STOKESLET_SCOPED int *levels = NULL;
    STOKESLET_NEW(levels, sides);
    STOKESLET_TRY(find_clusters(&l));
    STOKESLET_TRY(join_touching_cells(&l, &labels));
    STOKESLET_TRY(stokeslet_walk_inward(s, labels, false, levels));
    for (size_t side = 0; side < sides; side++)
        cluster_at(&l, side)->has_walls |=
            labels[side] != labels[side ^ 1] && levels[labels[side]] == levels[labels[side ^ 1]];
    for (size_t side = 0; side < sides; side++) {
        int level = levels[labels[side]];
        depths[s->labels[side]] =
            level > 1 && !cluster_at(&l, side)->has_walls ? level : faces_cell(s, side);
    }
    return find_doubt(&l, labels, levels, is_doubtful);
}

stokeslet_status stokeslet_seals_a_void(const stokeslet_draft *draft, bool *seals) {
    STOKESLET_SCOPED_BY(stokeslet_shells_release) stokeslet_shells s = {0};
    STOKESLET_SCOPED int *levels = NULL;
    *seals = false;
    STOKESLET_TRY(stokeslet_shells_find(&s, draft));
    STOKESLET_NEW(levels, 2 * s.patches.count);
    STOKESLET_TRY(stokeslet_walk_inward(&s, s.labels, true, levels));
    bool has_void = false, has_level[3] = {false, false, false};
    for (size_t side = 0; side < 2 * s.patches.count; side++) {
        const stokeslet_patch *patch = s.patches.all + side / 2;
        int level = levels[s.labels[side]], step = level - levels[s.labels[side ^ 1]];
        if (!patch->leans)
            continue;
        if (abs(level) > 1 || step != (side % 2 ? -1 : 1) * stokeslet_net_winding(patch) ||
            faces_cell(&s, side) != stokeslet_has_room(&s, s.labels[side]))
            return STOKESLET_OK;
        has_level[level + 1] = true;
        has_void |= !level && faces_cell(&s, side);
    }
    *seals = has_void && !(has_level[0] && has_level[2]);
    return STOKESLET_OK;
}
