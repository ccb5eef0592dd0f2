#include "mesh/solid.h"

#include "core/memory.h"
#include "mesh/bvh.h"
#include "mesh/curved.h"
#include "mesh/ray.h"

struct stokeslet_solid {
    const stokeslet_mesh *mesh;
    stokeslet_bvh *bvh; /* NULL if nothing is watertight */
};

static bool has_sealed_part(const stokeslet_mesh *mesh) {
    for (size_t t = 0; t < mesh->info.triangles; t++)
        if (mesh->sealed[t])
            return true;
    return false;
}

stokeslet_status stokeslet_solid_build(const stokeslet_mesh *mesh, stokeslet_run *run,
                                       stokeslet_solid **solid) {
    STOKESLET_SCOPED_BY(stokeslet_solid_free_at) stokeslet_solid *made = NULL;
    *solid = NULL;
    STOKESLET_NEW(made, 1);
    made->mesh = mesh;
    if (has_sealed_part(mesh))
        STOKESLET_TRY(stokeslet_bvh_build(mesh->vertices, mesh->triangles, mesh->info.triangles,
                                          run, &made->bvh));
    *solid = made;
    made = NULL;
    return STOKESLET_OK;
}

void stokeslet_solid_free_at(stokeslet_solid **solid) {
    if (*solid)
        stokeslet_bvh_free_at(&(*solid)->bvh);
    free(*solid);
    *solid = NULL;
}

typedef struct probe {
    const stokeslet_mesh *mesh;
    vec3 start;
    int winding;
} probe;

static stokeslet_status count_crossing(void *context, size_t triangle) {
    probe *p = context;
    if (p->mesh->sealed[triangle])
        p->winding +=
            stokeslet_ray_crossing(p->start, p->mesh->vertices, p->mesh->triangles + 3 * triangle);
    return STOKESLET_OK;
}

int stokeslet_solid_parts_around(const stokeslet_solid *solid, vec3 point) {
    probe p = {solid->mesh, stokeslet_ray_start(point, solid->mesh->contact), 0};
    if (solid->bvh)
        stokeslet_bvh_visit(solid->bvh, stokeslet_ray_box(p.start, INFINITY), STOKESLET_NO_GROUP,
                            count_crossing, &p);
    return abs(p.winding);
}

static bool within_facets(const stokeslet_solid *solid, vec3 point) {
    return stokeslet_solid_parts_around(solid, point) != 0;
}

bool stokeslet_solid_contains(const stokeslet_solid *solid, vec3 point) {
    const stokeslet_mesh_info *info = &solid->mesh->info;
    const stokeslet_curved_surface *curved = solid->mesh->curved;
    if (!curved || !curved->contains)
        return within_facets(solid, point);
    vec3 offset = vec3_sub(point, vec3_load(info->centroid));
    return curved->contains(
        curved->sizes, vec3_add_scaled(curved->centroid, curved->radius / info->radius, offset));
}

bool stokeslet_solid_is_wetted(const stokeslet_solid *solid, size_t triangle, vec3 point) {
    const stokeslet_mesh *mesh = solid->mesh;
    if (!(mesh->exposure[triangle] & STOKESLET_PARTLY_BURIED))
        return !(mesh->exposure[triangle] & STOKESLET_BURIED);
    vec3 step = vec3_scale(vec3_unit(stokeslet_area_normal(mesh, triangle)), mesh->contact);
    bool dry_behind = mesh->sealed[triangle] && mesh->exposure[triangle] & STOKESLET_SOLID_BEHIND;
    return !within_facets(solid, vec3_add(point, step)) ||
           (!dry_behind && !within_facets(solid, vec3_sub(point, step)));
}
