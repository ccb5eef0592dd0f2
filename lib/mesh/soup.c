/* The growing arrays that readers and shapes fill. */
#include "core/memory.h"
#include "mesh/mesh.h"

#include <string.h>

stokeslet_status stokeslet_soup_add_vertex(stokeslet_soup *soup, const double vertex[3]) {
    if (soup->vertex_count >= 3 * (size_t)STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "the mesh is over the limit of %d vertices",
                              3 * STOKESLET_MOST_TRIANGLES);
    if (soup->vertex_count >= soup->vertex_capacity)
        STOKESLET_TRY(stokeslet_reserve(&soup->vertices, &soup->vertex_capacity,
                                        soup->vertex_count + 1, sizeof(double[3])));
    memcpy(soup->vertices + 3 * soup->vertex_count++, vertex, sizeof(double[3]));
    return STOKESLET_OK;
}

stokeslet_status stokeslet_soup_add_bead(stokeslet_soup *soup, const double center[3],
                                         double radius) {
    STOKESLET_TRY(stokeslet_reserve(&soup->radii, &soup->radius_capacity, soup->vertex_count + 1,
                                    sizeof radius));
    soup->radii[soup->vertex_count] = radius;
    return stokeslet_soup_add_vertex(soup, center);
}

stokeslet_status stokeslet_soup_add_triangle(stokeslet_soup *soup, size_t a, size_t b, size_t c) {
    if (soup->triangle_count >= STOKESLET_MOST_TRIANGLES)
        return STOKESLET_FAIL(STOKESLET_ERROR_MEMORY, "the mesh is over the limit of %d triangles",
                              STOKESLET_MOST_TRIANGLES);
    if (soup->triangle_count >= soup->triangle_capacity)
        STOKESLET_TRY(stokeslet_reserve(&soup->triangles, &soup->triangle_capacity,
                                        soup->triangle_count + 1, sizeof(uint32_t[3])));
    uint32_t *corners = soup->triangles + 3 * soup->triangle_count++;
    corners[0] = (uint32_t)a, corners[1] = (uint32_t)b, corners[2] = (uint32_t)c;
    return STOKESLET_OK;
}

void stokeslet_soup_release(stokeslet_soup *soup) {
    free(soup->vertices);
    free(soup->radii);
    free(soup->triangles);
    stokeslet_warnings_release(&soup->warnings);
    *soup = (stokeslet_soup){0};
}
