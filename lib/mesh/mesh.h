/* The mesh handle, and the two ways to make one. */
#ifndef STOKESLET_MESH_MESH_H
#define STOKESLET_MESH_MESH_H

#include "core/run.h"
#include "core/vector.h"
#include "core/warnings.h"

#include <stdatomic.h>

#define STOKESLET_NAME_SIZE 256
#define STOKESLET_MOST_TRIANGLES 100000000
#define STOKESLET_BYTES_A_TRIANGLE 130 /* at the peak of stokeslet_mesh_build */

/* Within these, a length to the fourth power neither overflows nor underflows. */
#define STOKESLET_SMALLEST_SIZE 1e-60
#define STOKESLET_LARGEST_SIZE 1e60

/* The way out for points that cannot stand for their body. */
#define STOKESLET_GIVE_RADII                                                                       \
    "with a column of radii, the default method (panel) solves them as spheres"

/* Bits of a triangle's exposure. */
enum {
    STOKESLET_BURIED = 1,        /* no part of it touches the outer fluid */
    STOKESLET_PARTLY_BURIED = 2, /* some of it may not: ask stokeslet_solid_is_wetted */
    STOKESLET_SOLID_BEHIND = 4   /* it bounds a volume, and its normal points out of it */
};

typedef struct stokeslet_curved_surface stokeslet_curved_surface;

struct stokeslet_mesh {
    stokeslet_mesh_info info; /* holds the counts; info.name points to name */
    double *vertices;         /* in the file's coordinates */
    double *radii;            /* one a vertex for beads; else NULL */
    uint32_t *triangles;
    uint8_t *exposure; /* one a triangle */
    bool *sealed;      /* one a triangle: it belongs to the watertight outside of a part */
    double contact;    /* surfaces nearer than this touch */
    char radii_fault[STOKESLET_NAME_SIZE]; /* the soup's */
    char name[STOKESLET_NAME_SIZE];
    stokeslet_warnings warnings;
    stokeslet_curved_surface *curved; /* NULL: the triangles are the body */
    atomic_size_t sharers;            /* besides its maker */
};

/* What a reader found: finite vertices, and indices in range. No triangles: a point list. */
typedef struct stokeslet_soup {
    double *vertices;
    uint32_t *triangles;
    size_t vertex_count, triangle_count, vertex_capacity, triangle_capacity;
    double *radii; /* beads: one a vertex, finite and not negative; else NULL */
    size_t radius_capacity;
    /* Why the radii in the file cannot be used, or "". The soup is then bare points, which only a
     * method that would need the radii refuses. */
    char radii_fault[STOKESLET_NAME_SIZE];
    const char *format;    /* a string literal */
    bool single_precision; /* the coordinates were stored as float32 */
    bool is_union;         /* a part inside another is solid, not a cavity */
    char name[STOKESLET_NAME_SIZE];
    stokeslet_warnings warnings;
} stokeslet_soup;

/* These grow the arrays, and refuse what is past the limits on size. */
stokeslet_status stokeslet_soup_add_vertex(stokeslet_soup *soup, const double vertex[3]);
stokeslet_status stokeslet_soup_add_bead(stokeslet_soup *soup, const double center[3],
                                         double radius);
stokeslet_status stokeslet_soup_add_triangle(stokeslet_soup *soup, size_t a, size_t b, size_t c);
void stokeslet_soup_release(stokeslet_soup *soup);

/* Welds, repairs, orients and measures. May take the soup's arrays; release the soup after. */
stokeslet_status stokeslet_mesh_build(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh);

/* The same for the library's own output: measures, but keeps every vertex and triangle. */
stokeslet_status stokeslet_mesh_adopt(stokeslet_soup *soup, stokeslet_run *run,
                                      stokeslet_mesh **mesh);

/* A copy with one owner. Free it even after a failure. */
stokeslet_status stokeslet_mesh_copy(const stokeslet_mesh *mesh, stokeslet_mesh **copy);

/* One more owner, who must free it too. */
stokeslet_mesh *stokeslet_mesh_share(const stokeslet_mesh *mesh);

/* stokeslet_mesh_free, for STOKESLET_SCOPED_BY. */
void stokeslet_mesh_free_at(stokeslet_mesh **mesh);

/* Fills the spacing fields of info from at least two points (count x 3). */
stokeslet_status stokeslet_measure_spacing(const double *points, size_t count, stokeslet_run *run,
                                           stokeslet_mesh_info *info);

/* The distance from a point to the farthest one of the body. */
double stokeslet_mesh_reach(const stokeslet_mesh *mesh, vec3 point);

/* Corner 3 t + k is vertex k of triangle t. */
static inline vec3 stokeslet_corner(const stokeslet_mesh *mesh, size_t corner) {
    return vec3_load(mesh->vertices + 3 * (size_t)mesh->triangles[corner]);
}

/* Twice as long as the triangle's area. */
static inline vec3 stokeslet_area_normal(const stokeslet_mesh *mesh, size_t triangle) {
    return vec3_area_normal(stokeslet_corner(mesh, 3 * triangle),
                            stokeslet_corner(mesh, 3 * triangle + 1),
                            stokeslet_corner(mesh, 3 * triangle + 2));
}

static inline void stokeslet_soup_triangle(const stokeslet_soup *soup, size_t triangle,
                                           vec3 corners[3]) {
    for (size_t k = 0; k < 3; k++)
        corners[k] = vec3_load(soup->vertices + 3 * (size_t)soup->triangles[3 * triangle + k]);
}

static inline vec3 stokeslet_soup_corner(const stokeslet_soup *soup, size_t corner) {
    return vec3_load(soup->vertices + 3 * (size_t)soup->triangles[corner]);
}

/* stokeslet_run_report for every step of a tight loop. */
static inline stokeslet_status stokeslet_report_step(stokeslet_run *run, const char *stage,
                                                     size_t step, size_t steps) {
    return step % 4096 ? STOKESLET_OK
                       : stokeslet_run_report(run, stage, (double)step / (double)steps);
}

#endif
