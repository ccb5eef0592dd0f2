/* From a soup to a measured mesh. */
#include "core/memory.h"
#include "mesh/beads.h"
#include "mesh/body/body.h"
#include "mesh/repair/repair.h"

#include <string.h>

/* Points nearer than this share of the size are one point. */
#define REPEATED_POINT 1e-9

/* float32 is worth a warning once its spacing is this share of a typical edge. */
#define COARSE_ROUNDING 0.01

typedef stokeslet_status (*preparation)(stokeslet_draft *);

static void release_draft(stokeslet_draft *draft) {
    stokeslet_edges_release(&draft->edges);
    stokeslet_mesh_free_at(&draft->mesh);
}

static stokeslet_status measure_points(stokeslet_draft *draft) {
    const stokeslet_soup *soup = draft->soup;
    stokeslet_mesh_info *info = &draft->mesh->info;
    STOKESLET_TRY(stokeslet_draft_survey(draft));
    vec3 sum = {0, 0, 0};
    for (size_t v = 0; v < soup->vertex_count; v++)
        sum = vec3_add(sum, vec3_sub(vec3_load(soup->vertices + 3 * v), draft->center));
    vec3_store(info->centroid, vec3_add_scaled(draft->center, 1 / (double)soup->vertex_count, sum));
    info->parts = 1;
    STOKESLET_TRY(stokeslet_run_report(draft->run, "measuring", 0));
    return stokeslet_measure_spacing(soup->vertices, soup->vertex_count, draft->run, info);
}

static stokeslet_status drop_near_points(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    STOKESLET_SCOPED uint32_t *leaders = NULL;
    STOKESLET_NEW(leaders, soup->vertex_count);
    STOKESLET_TRY(stokeslet_find_leaders(soup->vertices, soup->vertex_count,
                                         REPEATED_POINT * draft->size, draft->run, leaders));
    size_t kept = 0;
    for (size_t v = 0; v < soup->vertex_count; v++)
        if (leaders[v] == v)
            vec3_store(soup->vertices + 3 * kept++, vec3_load(soup->vertices + 3 * v));
    draft->mesh->info.repeated_points += soup->vertex_count - kept;
    soup->vertex_count = kept;
    return measure_points(draft);
}

static stokeslet_status report_repeats(stokeslet_mesh *mesh, const char *kind) {
    size_t count = mesh->info.repeated_points;
    return count ? stokeslet_warn(&mesh->warnings, "dropped %zu repeated %s%s", count, kind,
                                  count == 1 ? "" : "s")
                 : STOKESLET_OK;
}

static stokeslet_status repair_points(stokeslet_draft *draft) {
    stokeslet_mesh_info *info = &draft->mesh->info;
    STOKESLET_TRY(stokeslet_merge_identical(draft->soup, draft->run, &info->repeated_points));
    STOKESLET_TRY(measure_points(draft));
    if (info->spacing_min <= REPEATED_POINT * draft->size)
        STOKESLET_TRY(drop_near_points(draft));
    return report_repeats(draft->mesh, "point");
}

/* Points that make no body without their radii are refused for what is wrong with those. */
static stokeslet_status repair_list(stokeslet_draft *draft) {
    stokeslet_soup *soup = draft->soup;
    stokeslet_mesh *mesh = draft->mesh;
    if (soup->radii) {
        STOKESLET_TRY(stokeslet_survey_beads(soup, draft->run, &mesh->info));
        if (soup->radii)
            return report_repeats(mesh, "bead");
        STOKESLET_TRY(stokeslet_warn(&mesh->warnings, "%s", soup->radii_fault));
    }
    memcpy(mesh->radii_fault, soup->radii_fault, sizeof mesh->radii_fault);
    stokeslet_status status = repair_points(draft);
    if (status == STOKESLET_ERROR_GEOMETRY && soup->radii_fault[0])
        return STOKESLET_FAIL(status, "%s", soup->radii_fault);
    return status;
}

static stokeslet_status repair_surface(stokeslet_draft *draft) {
    stokeslet_mesh *mesh = draft->mesh;
    STOKESLET_TRY(stokeslet_repair(draft));
    STOKESLET_TRY(stokeslet_measure_body(draft));
    double edge = sqrt(2 * draft->area / (double)draft->soup->triangle_count);
    if (draft->resolution > COARSE_ROUNDING * edge)
        STOKESLET_TRY(stokeslet_warn(
            &mesh->warnings,
            "%s coordinates this far from the origin are spaced by %.2g, and "
            "a typical edge is %.2g long: export the body nearer the origin",
            draft->soup->single_precision ? "float32" : "float64", draft->resolution, edge));
    if (!mesh->info.holes)
        return STOKESLET_OK;
    return stokeslet_warn(&mesh->warnings, "the surface has %zu hole%s, left open to the flow",
                          mesh->info.holes, mesh->info.holes == 1 ? "" : "s");
}

static stokeslet_status adopt_surface(stokeslet_draft *draft) {
    draft->may_be_a_row = true;
    STOKESLET_TRY(stokeslet_draft_survey(draft));
    STOKESLET_TRY(stokeslet_edges_link(&draft->edges, draft->soup, draft->run));
    return stokeslet_measure_body(draft);
}

static void describe(stokeslet_mesh *mesh, const stokeslet_soup *soup) {
    stokeslet_mesh_info *info = &mesh->info;
    info->size = sizeof *info;
    info->format = soup->format ? soup->format : "";
    info->name = memcpy(mesh->name, soup->name, sizeof mesh->name);
    info->triangles_read = soup->triangle_count;
    info->area = info->wetted_area = info->volume = info->area_change = info->volume_change = NAN;
    info->spacing_median = info->spacing_min = info->spacing_max = info->spacing_spread = NAN;
}

static void take_arrays(stokeslet_mesh *mesh, stokeslet_soup *soup) {
    stokeslet_mesh_info *info = &mesh->info;
    mesh->vertices = soup->vertices, info->vertices = soup->vertex_count;
    mesh->triangles = soup->triangles, info->triangles = soup->triangle_count;
    mesh->radii = soup->radii, info->beads = soup->radii ? soup->vertex_count : 0;
    soup->radii = NULL, soup->radius_capacity = 0;
    soup->vertices = NULL, soup->vertex_count = soup->vertex_capacity = 0;
    soup->triangles = NULL, soup->triangle_count = soup->triangle_capacity = 0;
    info->radius = stokeslet_mesh_reach(mesh, vec3_load(info->centroid));
}

static stokeslet_status make_mesh(stokeslet_soup *soup, stokeslet_run *run, preparation prepare,
                                  stokeslet_mesh **mesh) {
    STOKESLET_SCOPED_BY(release_draft) stokeslet_draft draft = {.soup = soup, .run = run};
    *mesh = NULL;
    STOKESLET_TRY(stokeslet_run_afford(
        run, STOKESLET_BYTES_A_TRIANGLE * (double)soup->triangle_count, "the mesh"));
    STOKESLET_NEW(draft.mesh, 1);
    describe(draft.mesh, soup);
    STOKESLET_TRY(stokeslet_warnings_append(&draft.mesh->warnings, &soup->warnings));
    STOKESLET_TRY(prepare(&draft));
    take_arrays(draft.mesh, soup);
    *mesh = draft.mesh;
    draft.mesh = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_mesh_build(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh) {
    return make_mesh(soup, run, soup->triangle_count ? repair_surface : repair_list, mesh);
}

stokeslet_status stokeslet_mesh_adopt(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh) {
    return make_mesh(soup, run, soup->triangle_count ? adopt_surface : measure_points, mesh);
}
