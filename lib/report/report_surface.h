/* The body as the report page draws it: few enough nodes to turn smoothly, and their tractions. */
#ifndef STOKESLET_REPORT_SURFACE_H
#define STOKESLET_REPORT_SURFACE_H

#include "core/run.h"
#include "core/vector.h"

/* Three components under each of six loads. */
#define STOKESLET_PICTURE_TRACTIONS 18

typedef struct stokeslet_picture {
    vec3 center;   /* from the reference point, in the tensor's units */
    double radius; /* the same units */
    double *nodes; /* node_count x 3, from the center, in radii; none if the shape is not known */
    uint32_t *triangles;
    size_t node_count, triangle_count;
    bool simplified; /* the body has more detail than this */
    /* node_count x 6 x 3, on the fluid: under unit forces at the center along x, y and z, then
     * unit forces times the radius as torques. NULL for a tensor that was not solved here. */
    double *tractions;
    bool per_node; /* a point list has no areas, so these are forces */
} stokeslet_picture;

/* mesh may be NULL. Release the picture even after a failure. */
stokeslet_status stokeslet_picture_make(const stokeslet_mobility *mobility,
                                        const stokeslet_mesh *mesh, stokeslet_run *run,
                                        stokeslet_picture *picture);

/* The same with no tractions. */
stokeslet_status stokeslet_picture_shape(const stokeslet_mobility *mobility,
                                         const stokeslet_mesh *mesh, stokeslet_run *run,
                                         stokeslet_picture *picture);
void stokeslet_picture_release(stokeslet_picture *picture);

#endif
