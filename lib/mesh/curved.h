/* The true surface of a body whose triangles only stand for it: quadrilateral patches, each a
 * smooth map from the unit square. */
#ifndef STOKESLET_MESH_CURVED_H
#define STOKESLET_MESH_CURVED_H

#include "mesh/distance/hull.h"
#include "mesh/mesh.h"

typedef enum stokeslet_side {
    STOKESLET_SIDE_SMOOTH,
    STOKESLET_SIDE_EDGE, /* two surfaces meet at an angle */
    STOKESLET_SIDE_RIM,  /* a sheet ends */
    STOKESLET_SIDE_POLE  /* the side is one point; only that at v = 1 may be */
} stokeslet_side;

/* A quarter turn (u) of a profile (v), from axes[0] toward axes[1] about axes[2]. The axes may
 * differ in length. */
typedef struct stokeslet_revolution {
    vec3 axes[3];
    double from[2], to[2]; /* a line's distance from the axis and height; an arc's angles in [0] */
    double ring, tube;     /* an arc's center is `ring` from the axis; `tube` is its radius, or 0 */
    double bend;           /* unless 0, x is then wrapped on a cylinder of that radius */
} stokeslet_revolution;

typedef struct stokeslet_curved_patch {
    /* Defined a little past the square too. On a solid, u and v turn about the outward normal. */
    vec3 (*map)(const struct stokeslet_curved_patch *patch, double u, double v);
    union {
        stokeslet_revolution revolution;
        vec3 controls[16];
    };
    stokeslet_side sides[2][2]; /* by direction (u first), then at 0 and at 1 */
    uint32_t solid;             /* the one behind it, counted from 1; 0 for a sheet */
} stokeslet_curved_patch;

struct stokeslet_curved_surface {
    size_t count, solids;
    bool revolved;  /* the patches are revolutions */
    bool ellipsoid; /* the first patch's revolution has its axes */
    bool kinked;    /* patches meet at slight angles along their smooth sides */
    /* Lengths here are those of the maps, whatever becomes of the mesh's. */
    vec3 centroid;
    double radius;
    double thickness, width; /* the least and the middle size of an exact solid; else 0 */
    /* Whether a point is in the solid, by the sizes; NULL for sheets and if only the facets tell.
     */
    bool (*contains)(const double sizes[3], vec3 point);
    double sizes[3];
    stokeslet_hull convex; /* the body itself, if it is one of these; else it has no points */
    stokeslet_curved_patch patches[];
};

static inline size_t stokeslet_curved_bytes(size_t patches) {
    return sizeof(stokeslet_curved_surface) + patches * sizeof(stokeslet_curved_patch);
}

static inline bool stokeslet_side_is_sharp(stokeslet_side side) {
    return side == STOKESLET_SIDE_EDGE || side == STOKESLET_SIDE_RIM;
}

/* About the centroid, in units of the radius. */
static inline vec3 stokeslet_curved_point(const stokeslet_curved_surface *surface, size_t patch,
                                          double u, double v) {
    const stokeslet_curved_patch *own = surface->patches + patch;
    return vec3_scale(vec3_sub(own->map(own, u, v), surface->centroid), 1 / surface->radius);
}

/* Measures mesh->curved, whose maps are about `origin`, and makes the mesh's info that body's. */
stokeslet_status stokeslet_measure_curved(stokeslet_mesh *mesh, vec3 origin, stokeslet_run *run);

/* stokeslet_mesh_reach for such a mesh. */
double stokeslet_curved_farthest(const stokeslet_mesh *mesh, vec3 point);

#endif
