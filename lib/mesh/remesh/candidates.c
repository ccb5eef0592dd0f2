#include "core/random.h"
#include "mesh/remesh/stages.h"

#define CANDIDATES_PER_NODE 7
#define MOST_ROUNDS 8
#define GOLDEN 0.6180339887498949

/* Of the edges that face each corner. */
static inline vec3 squared_edges(vec3 a, vec3 b, vec3 c) {
    vec3 u = vec3_sub(b, c), v = vec3_sub(c, a), w = vec3_sub(a, b);
    return (vec3){vec3_dot(u, u), vec3_dot(v, v), vec3_dot(w, w)};
}

typedef struct extent {
    double area, length;
} extent;

static inline extent extent_of(const stokeslet_skin *skin, size_t triangle) {
    vec3 a = skin_corner(skin, 3 * triangle), b = skin_corner(skin, 3 * triangle + 1),
         c = skin_corner(skin, 3 * triangle + 2), squares = squared_edges(a, b, c);
    double longest = squares.x > squares.y ? squares.x : squares.y;
    longest = longest > squares.z ? longest : squares.z;
    return (extent){vec3_norm(vec3_area_normal(a, b, c)) / 2, sqrt(longest)};
}

/* A triangle's share goes by its area or, so that fibers have enough, by its length. */
typedef struct density {
    double per_area, per_length;
} density;

static density choose_density(const stokeslet_skin *skin, size_t count) {
    double area = 0, length = 0, wanted = CANDIDATES_PER_NODE * (double)count + 2000;
    for (size_t t = 0; t < skin->mesh->info.triangles; t++)
        if (!skin_is_buried(skin, t)) {
            extent shape = extent_of(skin, t);
            area += shape.area;
            length += shape.length;
        }
    return (density){wanted / area, fmin(sqrt(wanted / area) / 4, wanted / length)};
}

/* A Fibonacci lattice that starts at the sharpest corner, so that it is even along a sliver. */
static stokeslet_status fill_triangle(const stokeslet_skin *skin, size_t triangle, size_t count,
                                      stokeslet_run *run, stokeslet_sites *sites) {
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = skin_corner(skin, 3 * triangle + k);
    vec3 squares = squared_edges(p[0], p[1], p[2]);
    size_t apex = squares.x <= squares.y && squares.x <= squares.z ? 0
                  : squares.y <= squares.z                         ? 1
                                                                   : 2;
    uint64_t seed = stokeslet_scramble(triangle);
    double along = stokeslet_random(&seed), across = stokeslet_random(&seed);
    for (size_t i = 0; i < count; i++) {
        if ((triangle + i) % 256 == 0)
            STOKESLET_TRY(stokeslet_run_report(run, REMESHING, 0.1));
        across += across + GOLDEN < 1 ? GOLDEN : GOLDEN - 1;
        vec3 base = vec3_mix(p[(apex + 1) % 3], p[(apex + 2) % 3], across);
        stokeslet_site site = {vec3_mix(p[apex], base, sqrt((i + along) / count)), triangle};
        if (stokeslet_skin_is_wetted(skin, site))
            STOKESLET_TRY(stokeslet_sites_add(sites, site));
    }
    return STOKESLET_OK;
}

/* Fractions of a site carry over to the next triangle. */
static stokeslet_status scatter(const stokeslet_skin *skin, density dense, stokeslet_run *run,
                                stokeslet_sites *sites) {
    double owed = 0.5;
    for (size_t t = 0; t < skin->mesh->info.triangles; t++) {
        if (skin_is_buried(skin, t))
            continue;
        extent shape = extent_of(skin, t);
        double by_area = shape.area * dense.per_area, by_length = shape.length * dense.per_length;
        owed += by_area > by_length ? by_area : by_length;
        if (owed >= 1) {
            STOKESLET_TRY(fill_triangle(skin, t, (size_t)owed, run, sites));
            owed -= floor(owed);
        }
    }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_scatter_candidates(const stokeslet_skin *skin, size_t count,
                                              stokeslet_run *run, stokeslet_sites *candidates) {
    density dense = choose_density(skin, count);
    /* Partly buried triangles lose some of theirs. */
    for (int round = 0; round < MOST_ROUNDS && isfinite(dense.per_area); round++) {
        candidates->count = 0;
        STOKESLET_TRY(scatter(skin, dense, run, candidates));
        if (candidates->count >= (CANDIDATES_PER_NODE - 2) * count)
            break;
        dense.per_area *= 2;
        dense.per_length *= 2;
    }
    if (candidates->count < count)
        return STOKESLET_FAIL(STOKESLET_ERROR_GEOMETRY,
                              "the fluid touches almost none of the surface");
    return STOKESLET_OK;
}
