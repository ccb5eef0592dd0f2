#include "mesh/remesh.h"

#include "core/memory.h"
#include "mesh/beads.h"
#include "mesh/remesh/stages.h"

#include <string.h>

#define FEWEST_NODES 4
#define MOST_NODES (STOKESLET_MOST_TRIANGLES / 4)
#define BYTES_PER_NODE 500.0

static stokeslet_status check_request(const stokeslet_mesh *mesh, size_t points,
                                      const stokeslet_run *run) {
    STOKESLET_REQUIRE(mesh->info.triangles, "a point list has no surface to remesh");
    STOKESLET_REQUIRE(points >= FEWEST_NODES && points <= MOST_NODES,
                      "cannot remesh to %zu points: ask for %d to %d", points, FEWEST_NODES,
                      MOST_NODES);
    return stokeslet_run_afford(run, BYTES_PER_NODE * points, "remeshing to so many points");
}

static void release_nodes(stokeslet_nodes *nodes) {
    stokeslet_sites_release(&nodes->sites);
}

static stokeslet_status fill_soup(const stokeslet_mesh *mesh, size_t points, bool connect,
                                  stokeslet_run *run, stokeslet_soup *soup) {
    STOKESLET_SCOPED_BY(stokeslet_skin_release) stokeslet_skin skin = {0};
    STOKESLET_SCOPED_BY(release_nodes) stokeslet_nodes nodes = {0};
    STOKESLET_TRY(stokeslet_run_report(run, REMESHING, 0));
    STOKESLET_TRY(stokeslet_skin_build(mesh, run, &skin));
    STOKESLET_TRY(stokeslet_place_nodes(&skin, points, run, &nodes));
    STOKESLET_TRY(stokeslet_warnings_append(&soup->warnings, &mesh->warnings));
    STOKESLET_TRY(stokeslet_review_nodes(&skin, &nodes, &soup->warnings));
    for (size_t i = 0; i < nodes.sites.count; i++) {
        double vertex[3];
        vec3_store(vertex, skin_to_file(&skin, nodes.sites.items[i].at));
        STOKESLET_TRY(stokeslet_soup_add_vertex(soup, vertex));
    }
    if (!connect)
        return STOKESLET_OK;
    STOKESLET_TRY(stokeslet_connect_nodes(&skin, &nodes, run, soup));
    return stokeslet_mend_thin_parts(soup);
}

static stokeslet_status compare_with_source(const stokeslet_mesh_info *source, stokeslet_run *run,
                                            stokeslet_mesh *result) {
    stokeslet_mesh_info *info = &result->info;
    info->area_change = info->area / source->wetted_area - 1;
    info->volume_change = (isnan(info->volume) ? 0 : info->volume) / source->volume - 1;
    return stokeslet_measure_spacing(result->vertices, info->vertices, run, info);
}

static stokeslet_status remesh(const stokeslet_mesh *mesh, size_t points, bool connect,
                               stokeslet_run *run, stokeslet_mesh **remeshed) {
    *remeshed = NULL;
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *facets = NULL;
    if (mesh->radii) {
        STOKESLET_TRY(stokeslet_beads_as_facets(mesh, run, &facets));
        mesh = facets;
    }
    STOKESLET_TRY(check_request(mesh, points, run));
    STOKESLET_SCOPED_BY(stokeslet_soup_release) stokeslet_soup soup = {.format = mesh->info.format};
    STOKESLET_SCOPED_BY(stokeslet_mesh_free_at) stokeslet_mesh *result = NULL;
    memcpy(soup.name, mesh->name, sizeof soup.name);
    STOKESLET_TRY(fill_soup(mesh, points, connect, run, &soup));
    stokeslet_status status = stokeslet_mesh_adopt(&soup, run, &result);
    if (status == STOKESLET_ERROR_GEOMETRY)
        return STOKESLET_FAIL(status, "%zu nodes are too few for this shape: they lie on a line",
                              points);
    STOKESLET_TRY(status);
    if (connect)
        STOKESLET_TRY(compare_with_source(&mesh->info, run, result));
    *remeshed = result;
    result = NULL;
    return STOKESLET_OK;
}

stokeslet_status stokeslet_remesh(const stokeslet_mesh *mesh, size_t points, stokeslet_run *run,
                                  stokeslet_mesh **remeshed) {
    return remesh(mesh, points, true, run, remeshed);
}

stokeslet_status stokeslet_remesh_nodes(const stokeslet_mesh *mesh, size_t points,
                                        stokeslet_run *run, stokeslet_mesh **nodes) {
    return remesh(mesh, points, false, run, nodes);
}

stokeslet_status stokeslet_mesh_remesh(const stokeslet_mesh *mesh, size_t points,
                                       const stokeslet_control *control,
                                       stokeslet_mesh **remeshed) {
    STOKESLET_GUARD;
    STOKESLET_REQUIRE_POINTER(remeshed);
    *remeshed = NULL;
    STOKESLET_REQUIRE_POINTER(mesh);
    stokeslet_run run;
    STOKESLET_TRY(stokeslet_run_start(&run, control));
    return stokeslet_remesh(mesh, points, &run, remeshed);
}
