/* Finds the sharp edges and links them into curves. */
#include "core/memory.h"
#include "mesh/remesh/stages.h"

#include <string.h>

#define CREASE_COSINE 0.82 /* 35 degrees between normals */
#define TIP_FLATNESS 0.8   /* the length of the mean unit normal around a vertex */

enum { SMOOTH, CREASE, RIM };

/* The edges of one kind that meet at a vertex. */
typedef struct junction {
    uint32_t degree, halves[2];
} junction;

typedef struct tracer {
    const stokeslet_skin *skin;
    double shortest;
    uint8_t *kinds; /* of one half-edge for each edge, until it is traced */
    junction *junctions;
    stokeslet_features *features;
} tracer;

static bool runs_with_twin(const stokeslet_skin *skin, size_t half) {
    return skin->mesh->triangles[half] == skin->mesh->triangles[skin->twins[half]];
}

static void classify_edges(const stokeslet_skin *skin, uint8_t *kinds) {
    for (size_t t = 0; t < skin->mesh->info.triangles; t++) {
        if (skin_is_buried(skin, t))
            continue;
        vec3 normal = vec3_unit(skin_area_normal(skin, t));
        for (size_t half = 3 * t; half < 3 * t + 3; half++) {
            uint32_t twin = skin->twins[half];
            if (twin == NO_INDEX) {
                kinds[half] = RIM;
            } else if (twin < half) {
                vec3 other = skin_area_normal(skin, twin / 3);
                double dot = vec3_dot(normal, other) * (runs_with_twin(skin, half) ? -1 : 1);
                kinds[half] = dot < CREASE_COSINE * vec3_norm(other) ? CREASE : SMOOTH;
            }
        }
    }
}

/* A tip is a pointed vertex with no sharp edge, like that of a cone. */
static stokeslet_status find_tips(const stokeslet_skin *skin, const uint8_t *kinds,
                                  stokeslet_sites *tips) {
    const stokeslet_mesh *mesh = skin->mesh;
    STOKESLET_SCOPED struct { float x, y, z, count; } *sums = NULL;
    STOKESLET_NEW(sums, mesh->info.vertices);
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        if (skin_is_buried(skin, t))
            continue;
        vec3 normal = vec3_unit(skin_area_normal(skin, t));
        for (size_t half = 3 * t; half < 3 * t + 3; half++) {
            uint32_t v = mesh->triangles[half];
            sums[v].x += normal.x, sums[v].y += normal.y, sums[v].z += normal.z, sums[v].count++;
            if (kinds[half] != SMOOTH || runs_with_twin(skin, half))
                sums[v].count = sums[mesh->triangles[next_half_edge(half)]].count = -INFINITY;
        }
    }
    for (size_t half = 0; half < 3 * mesh->info.triangles; half++) {
        uint32_t v = mesh->triangles[half];
        if (sums[v].count <= 0 || skin_is_buried(skin, half / 3))
            continue;
        if (vec3_norm((vec3){sums[v].x, sums[v].y, sums[v].z}) < TIP_FLATNESS * sums[v].count)
            STOKESLET_TRY(stokeslet_sites_add(tips, (stokeslet_site){skin->vertices[v], half / 3}));
        sums[v].count = 0;
    }
    return STOKESLET_OK;
}

static uint32_t end_of(const tracer *trace, size_t half, int end) {
    return trace->skin->mesh->triangles[end ? next_half_edge(half) : half];
}

static void find_junctions(tracer *trace, int kind) {
    const stokeslet_mesh_info *info = &trace->skin->mesh->info;
    memset(trace->junctions, 0, info->vertices * sizeof *trace->junctions);
    for (size_t half = 0; half < 3 * info->triangles; half++)
        for (int end = 0; end < 2 && trace->kinds[half] == kind; end++) {
            junction *at = trace->junctions + end_of(trace, half, end);
            at->halves[at->degree++ % 2] = half;
        }
}

static stokeslet_status add_point(tracer *trace, uint32_t vertex, uint32_t half) {
    stokeslet_features *features = trace->features;
    STOKESLET_TRY(stokeslet_reserve(&features->points, &features->point_capacity,
                                    features->point_count + 1, sizeof *features->points));
    features->points[features->point_count++] = (struct stokeslet_curve_point){vertex, half};
    return STOKESLET_OK;
}

/* Follows edges from `start` until they end, fork or come back. */
static stokeslet_status trace_curve(tracer *trace, uint32_t start, uint32_t half) {
    stokeslet_features *features = trace->features;
    struct stokeslet_curve curve = {.first = features->point_count,
                                    .is_rim = trace->kinds[half] == RIM,
                                    .is_loop = trace->junctions[start].degree == 2};
    STOKESLET_TRY(add_point(trace, start, half));
    for (uint32_t vertex = start; trace->kinds[half] != SMOOTH;) {
        trace->kinds[half] = SMOOTH;
        uint32_t next = end_of(trace, half, 0) ^ end_of(trace, half, 1) ^ vertex;
        curve.length += vec3_distance(trace->skin->vertices[vertex], trace->skin->vertices[next]);
        vertex = next;
        STOKESLET_TRY(add_point(trace, vertex, half));
        const junction *at = trace->junctions + vertex;
        if (at->degree == 2)
            half ^= at->halves[0] ^ at->halves[1];
    }
    curve.count = features->point_count - curve.first;
    if (curve.length < trace->shortest) {
        features->point_count = curve.first;
        return STOKESLET_OK;
    }
    STOKESLET_TRY(stokeslet_reserve(&features->curves, &features->curve_capacity,
                                    features->curve_count + 1, sizeof curve));
    features->curves[features->curve_count++] = curve;
    return STOKESLET_OK;
}

/* Curves that have ends come first; the edges that are left form loops. */
static stokeslet_status trace_kind(tracer *trace, int kind) {
    if (!memchr(trace->kinds, kind, 3 * trace->skin->mesh->info.triangles))
        return STOKESLET_OK;
    find_junctions(trace, kind);
    for (int loops = 0; loops < 2; loops++)
        for (size_t half = 0; half < 3 * trace->skin->mesh->info.triangles; half++)
            for (int end = 0; end < 2 && trace->kinds[half] == kind; end++) {
                uint32_t vertex = end_of(trace, half, end);
                if (loops || trace->junctions[vertex].degree != 2)
                    STOKESLET_TRY(trace_curve(trace, vertex, half));
            }
    return STOKESLET_OK;
}

stokeslet_status stokeslet_find_features(const stokeslet_skin *skin, double shortest,
                                         stokeslet_features *features) {
    STOKESLET_SCOPED uint8_t *kinds = NULL;
    STOKESLET_SCOPED junction *junctions = NULL;
    STOKESLET_NEW(kinds, 3 * skin->mesh->info.triangles);
    classify_edges(skin, kinds);
    STOKESLET_TRY(find_tips(skin, kinds, &features->tips));
    STOKESLET_NEW(junctions, skin->mesh->info.vertices);
    tracer trace = {skin, shortest, kinds, junctions, features};
    STOKESLET_TRY(trace_kind(&trace, RIM));
    return trace_kind(&trace, CREASE);
}

void stokeslet_features_release(stokeslet_features *features) {
    stokeslet_sites_release(&features->tips);
    free(features->points);
    free(features->curves);
    *features = (stokeslet_features){0};
}
