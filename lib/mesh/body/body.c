#include "mesh/body/body.h"

#include "core/memory.h"

#include <string.h>

/* The share of the volume that may be inside out with no warning, as small folds in a scan are. */
#define NEGLIGIBLE_INVERSION 1e-3

/* Also takes the lids off the soup. */
static void release_body(stokeslet_body *body) {
    body->draft->soup->vertex_count = body->vertex_count;
    body->draft->soup->triangle_count = body->triangle_count;
    free(body->owners);
    free(body->parts);
    free(body->walls);
    free(body->pinched);
    free(body->overlaps);
    stokeslet_bvh_free_at(&body->tree);
}

static stokeslet_status index_parts(stokeslet_body *body) {
    const stokeslet_soup *soup = body->draft->soup;
    if (body->tree)
        return STOKESLET_OK;
    for (size_t i = 0; i < body->part_count; i++)
        body->parts[i].box = box3_empty();
    for (size_t corner = 0; corner < 3 * soup->triangle_count; corner++)
        if (body->owners[corner / 3] != STOKESLET_NO_GROUP) {
            box3 *box = &body->parts[body->owners[corner / 3]].box;
            *box = box3_add(*box, stokeslet_soup_corner(soup, corner));
        }
    for (size_t i = 0; i < body->part_count; i++)
        body->widest_part =
            fmax(body->widest_part, body->parts[i].box.upper.x - body->parts[i].box.lower.x);
    STOKESLET_TRY(stokeslet_bvh_build(soup->vertices, soup->triangles, soup->triangle_count,
                                      body->draft->run, &body->tree));
    stokeslet_bvh_set_groups(body->tree, body->owners);
    return STOKESLET_OK;
}

static stokeslet_status find_crossings(stokeslet_body *body) {
    size_t count = body->draft->soup->triangle_count;
    STOKESLET_SCOPED bool *suspects = NULL;
    STOKESLET_NEW(suspects, count);
    STOKESLET_TRY(stokeslet_find_suspects(body, suspects));
    /* A part that was merged from several may coincide with itself everywhere. */
    for (size_t t = 0; body->draft->mesh->info.nonmanifold_edges && t < count; t++)
        suspects[t] |=
            body->owners[t] != STOKESLET_NO_GROUP && body->parts[body->owners[t]].crosses_itself;
    if (!memchr(suspects, true, count))
        return STOKESLET_OK;
    STOKESLET_TRY(index_parts(body));
    return stokeslet_trace_crossings(body, suspects);
}

/* A wall between two cells lies inside a solid, unless those cells are not what they seemed. */
static stokeslet_status warn_of_tangles(const stokeslet_body *body) {
    stokeslet_mesh *mesh = body->draft->mesh;
    bool tangled = body->is_tangled;
    for (size_t t = 0; t < body->wall_count; t++)
        tangled |= body->walls[t] && !(mesh->exposure[t] & STOKESLET_BURIED);
    if (!tangled)
        return STOKESLET_OK;
    return stokeslet_warn(
        &mesh->warnings,
        "some surfaces that meet at shared edges enclose nothing, and are taken as sheets: "
        "if they are overlapping solids, the volume and the centroid leave them out");
}

static stokeslet_status warn_of_doubt(const stokeslet_body *body, const char *choice) {
    return stokeslet_warn(&body->draft->mesh->warnings,
                          "the winding leaves it in doubt whether a space that is enclosed along "
                          "shared edges is solid or empty: it is taken as %s",
                          choice);
}

static stokeslet_status record(const stokeslet_body *body, const stokeslet_moments *moments) {
    stokeslet_mesh *mesh = body->draft->mesh;
    stokeslet_mesh_info *info = &mesh->info;
    if (!(moments->area > 0))
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY, "the shape has no area");
    bool encloses = moments->volume > 0;
    info->area = moments->area;
    info->wetted_area = moments->wetted_area;
    info->volume = encloses ? moments->volume : NAN;
    vec3 offset = encloses ? vec3_scale(moments->volume_moment, 1 / moments->volume)
                           : vec3_scale(moments->area_moment, 1 / moments->area);
    vec3_store(info->centroid, vec3_add(body->draft->center, offset));
    for (size_t t = 0; t < body->triangle_count; t++)
        info->buried_triangles += (mesh->exposure[t] & STOKESLET_BURIED) != 0;
    if (moments->inverted_volume > NEGLIGIBLE_INVERSION * moments->volume && encloses)
        STOKESLET_TRY(stokeslet_warn(&mesh->warnings,
                                     "the surface passes through itself and turns %.2g%% of the "
                                     "volume inside out: that space is taken as solid",
                                     100 * moments->inverted_volume / moments->volume));
    if (!moments->unresolved)
        return STOKESLET_OK;
    return stokeslet_warn(&mesh->warnings,
                          "%zu triangles are crossed by too many others to be resolved: the volume "
                          "and the centroid are approximate",
                          moments->unresolved);
}

stokeslet_status stokeslet_measure_body(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    STOKESLET_SCOPED_BY(release_body)
    stokeslet_body body = {draft, soup->vertex_count, .triangle_count = soup->triangle_count};
    draft->mesh->info.open_edges = draft->edges.open;
    draft->mesh->info.nonmanifold_edges = draft->edges.nonmanifold;
    STOKESLET_TRY(stokeslet_find_parts(&body));
    stokeslet_edges_release(&draft->edges);
    if (body.part_count)
        STOKESLET_TRY(find_crossings(&body));

    STOKESLET_SCOPED bool *touched = NULL;
    STOKESLET_NEW(touched, soup->triangle_count);
    if (body.part_count > 1 || (body.part_count && body.has_sheets)) {
        STOKESLET_TRY(index_parts(&body));
        STOKESLET_TRY(stokeslet_find_contacts(&body, touched));
        if (body.part_count > 1 && !soup->is_union)
            STOKESLET_TRY(stokeslet_find_cavities(&body, touched));
    }
    stokeslet_moments moments = {0};
    STOKESLET_NEW(draft->mesh->exposure, body.triangle_count);
    STOKESLET_NEW(draft->mesh->sealed, body.triangle_count);
    STOKESLET_TRY(stokeslet_integrate_body(&body, touched, &moments));
    STOKESLET_TRY(warn_of_tangles(&body));
    if (body.has_doubtful_solid)
        STOKESLET_TRY(warn_of_doubt(&body, "solid"));
    if (body.has_doubtful_cavity)
        STOKESLET_TRY(warn_of_doubt(&body, "a cavity"));
    return record(&body, &moments);
}
