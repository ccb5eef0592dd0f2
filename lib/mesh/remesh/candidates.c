#include "core/random.h"
#include "mesh/remesh/stages.h"

#define CANDIDATES_PER_NODE 7
#define MOST_ROUNDS 8
#define GOLDEN 0.6180339887498949

/* A triangle whose apex faces its shortest edge. */
typedef struct wedge {
    vec3 apex, left, right;
    double area, length;
} wedge;

static wedge wedge_of(const stokeslet_skin *skin, size_t triangle) {
    vec3 p[3];
    double squares[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = skin_corner(skin, 3 * triangle + k);
    size_t apex = 0, longest = 0;
    for (size_t k = 0; k < 3; k++) {
        vec3 edge = vec3_sub(p[(k + 1) % 3], p[(k + 2) % 3]);
        squares[k] = vec3_dot(edge, edge);
        apex = squares[k] < squares[apex] ? k : apex;
        longest = squares[k] > squares[longest] ? k : longest;
    }
    return (wedge){p[apex], p[(apex + 1) % 3], p[(apex + 2) % 3],
                   vec3_norm(vec3_area_normal(p[0], p[1], p[2])) / 2, sqrt(squares[longest])};
}

/* A triangle's share goes by its area or, so that fibers have enough, by its length. */
typedef struct density {
    double per_area, per_length;
} density;

static density choose_density(const stokeslet_skin *skin, size_t count) {
    double area = 0, length = 0, wanted = CANDIDATES_PER_NODE * (double)count + 2000;
    for (size_t t = 0; t < skin->mesh->info.triangles; t++)
        if (!skin_is_buried(skin, t)) {
            wedge shape = wedge_of(skin, t);
            area += shape.area;
            length += shape.length;
        }
    return (density){wanted / area, fmin(sqrt(wanted / area) / 4, wanted / length)};
}

/* Each triangle gets a Fibonacci lattice; fractions of a site carry over to the next triangle. */
static stokeslet_status scatter(const stokeslet_skin *skin, density dense, stokeslet_run *run,
                                stokeslet_sites *sites) {
    uint64_t seed = 1;
    double owed = 0.5;
    for (size_t t = 0; t < skin->mesh->info.triangles; t++) {
        if (skin_is_buried(skin, t))
            continue;
        wedge shape = wedge_of(skin, t);
        owed += fmax(shape.area * dense.per_area, shape.length * dense.per_length);
        size_t count = (size_t)owed;
        owed -= count;
        double along = stokeslet_random(&seed), across = stokeslet_random(&seed);
        for (size_t i = 0; i < count; i++) {
            if ((t + i) % 4096 == 0)
                STOKESLET_TRY(stokeslet_run_report(run, REMESHING, 0.1));
            across += across + GOLDEN < 1 ? GOLDEN : GOLDEN - 1;
            vec3 base = vec3_mix(shape.left, shape.right, across);
            stokeslet_site site = {vec3_mix(shape.apex, base, sqrt((i + along) / count)), t};
            if (stokeslet_skin_is_wetted(skin, site))
                STOKESLET_TRY(stokeslet_sites_add(sites, site));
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
