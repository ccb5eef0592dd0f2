/* How far the source is from the draft. A point's nearest triangle is sought by descent from the
 * vertex that its own went into, which keeps to the same side of a thin wall. */
#include "core/memory.h"
#include "core/random.h"
#include "mesh/coarsen/draft.h"

#define MOST_DESCENTS 64
#define LARGEST_STAR 128
#define PROBES_PER_TRIANGLE 6
#define MOST_PROBES_PER_TRIANGLE 48
#define BATCH 16384

typedef struct foot {
    uint32_t triangle;
    bool inside; /* straight below the point */
    double square, height;
    vec3 normal;
} foot;

static double square_to_segment(vec3 point, vec3 a, vec3 b) {
    vec3 edge = vec3_sub(b, a), arm = vec3_sub(point, a);
    double along = vec3_dot(arm, edge), square = vec3_dot(edge, edge);
    vec3 gap = vec3_add_scaled(arm, along <= 0 ? 0 : along >= square ? -1 : -along / square, edge);
    return vec3_dot(gap, gap);
}

static void consider(const stokeslet_draft *draft, const stokeslet_probe *probe, uint32_t triangle,
                     foot *best) {
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = draft_corner(draft, 3 * (size_t)triangle + k);
    vec3 normal = vec3_unit(vec3_area_normal(p[0], p[1], p[2]));
    /* The far side of a thin wall may be nearer, but it is not the one meant. */
    double handicap = vec3_dot(normal, probe->normal) < -0.5 ? 1e4 : 1;
    double height = vec3_dot(vec3_sub(probe->at, p[0]), normal), square = INFINITY;
    if (handicap * height * height >= best->square)
        return;
    for (size_t k = 0; k < 3; k++) {
        vec3 a = p[k], b = p[k < 2 ? k + 1 : 0];
        if (vec3_dot(vec3_area_normal(a, b, probe->at), normal) < 0)
            square = fmin(square, square_to_segment(probe->at, a, b));
    }
    bool inside = isinf(square);
    square = handicap * (inside ? height * height : square);
    if (square < best->square)
        *best = (foot){triangle, inside && handicap == 1, square, height, normal};
}

static void search_star(const stokeslet_draft *draft, const stokeslet_probe *probe, uint32_t vertex,
                        foot *best) {
    size_t begin = draft->star_starts[vertex], end = draft->star_starts[vertex + 1];
    end = end - begin > LARGEST_STAR ? begin + 1 : end;
    for (size_t i = begin; i < end; i++)
        consider(draft, probe, draft->stars[i] / 3, best);
}

static foot find_foot(const stokeslet_draft *draft, const stokeslet_probe *probe) {
    foot best = {.triangle = NO_INDEX, .square = INFINITY};
    const uint32_t *corners = draft->mesh->triangles + 3 * (size_t)probe->triangle;
    for (size_t k = 0; k < 3 && !best.inside; k++)
        if (k == 0 || draft->homes[corners[k]] != draft->homes[corners[0]])
            search_star(draft, probe, draft->homes[corners[k]], &best);
    for (uint32_t from = NO_INDEX, steps = 0; from != best.triangle && steps < MOST_DESCENTS;
         steps++) {
        from = best.triangle;
        for (size_t k = 0; k < 3 && !best.inside; k++)
            search_star(draft, probe, draft->surface->triangles[3 * (size_t)from + k], &best);
    }
    return best;
}

static double roughness_at(const stokeslet_probe *probe, const foot *below) {
    return fabs(below->height) * vec3_norm(vec3_cross(below->normal, probe->normal));
}

static stokeslet_probe probe_at(const stokeslet_mesh *mesh, size_t triangle, double u, double v) {
    vec3 p[3];
    for (size_t k = 0; k < 3; k++)
        p[k] = source_vertex(mesh, mesh->triangles[3 * triangle + k]);
    vec3 normal = vec3_area_normal(p[0], p[1], p[2]);
    vec3 at = vec3_add_scaled(vec3_mix(p[0], p[1], u), v, vec3_sub(p[2], p[0]));
    return (stokeslet_probe){at, vec3_unit(normal), vec3_norm(normal) / 2, triangle};
}

static void draw_in_triangle(uint64_t *seed, double *u, double *v) {
    *u = stokeslet_random(seed), *v = stokeslet_random(seed);
    if (*u + *v > 1)
        *u = 1 - *u, *v = 1 - *v;
}

static double wetted_area_of(const stokeslet_mesh *mesh, size_t triangle) {
    return mesh->exposure[triangle] & STOKESLET_BURIED ? 0 : probe_at(mesh, triangle, 0, 0).area;
}

void stokeslet_spread_probes(const stokeslet_mesh *mesh, size_t count, stokeslet_probe *probes) {
    double total = 0, passed = 0;
    uint64_t seed = 1;
    for (size_t t = 0; t < mesh->info.triangles; t++)
        total += wetted_area_of(mesh, t);
    /* One probe falls at random in each equal share: a fixed stride would beat with a grid. */
    double next = stokeslet_random(&seed);
    for (size_t t = 0, made = 0; t < mesh->info.triangles; t++)
        for (passed += wetted_area_of(mesh, t); made < count && next <= count * (passed / total);
             next = ++made + stokeslet_random(&seed)) {
            double u, v;
            draw_in_triangle(&seed, &u, &v);
            probes[made] = probe_at(mesh, t, u, v);
            probes[made].area = total / count;
        }
}

double stokeslet_probe_roughness(const stokeslet_draft *draft, const stokeslet_probe *probes,
                                 size_t count) {
    double integral = 0;
    for (const stokeslet_probe *probe = probes; probe < probes + count; probe++) {
        foot below = find_foot(draft, probe);
        integral += probe->area * roughness_at(probe, &below);
    }
    return integral;
}

/* Probes are taken in batches: found in parallel, then summed in order. */
typedef struct survey {
    const stokeslet_draft *draft;
    stokeslet_probe *probes;
    foot *feet;
    size_t waiting;
    uint64_t seed;
    struct {
        double area, shadow;
    } * weights; /* of each draft triangle */
} survey;

static void release_survey(survey *s) {
    free(s->probes);
    free(s->feet);
    free(s->weights);
}

static stokeslet_status find_feet(void *context, size_t begin, size_t end, size_t worker) {
    (void)worker;
    survey *s = context;
    for (size_t i = begin; i < end; i++)
        s->feet[i] = find_foot(s->draft, s->probes + i);
    return STOKESLET_OK;
}

/* Heights are weighted by projected area, so that they add up to the volume between the two. */
static stokeslet_status flush(survey *s, stokeslet_run *run) {
    STOKESLET_TRY(stokeslet_parallel_for(run, s->waiting, 256, find_feet, s));
    for (size_t i = 0; i < s->waiting; i++) {
        const stokeslet_probe *probe = s->probes + i;
        const foot *below = s->feet + i;
        double shadow = probe->area * vec3_dot(below->normal, probe->normal);
        stokeslet_departure *sum = s->draft->surface->departures + below->triangle;
        sum->offset += shadow * below->height;
        sum->roughness += probe->area * roughness_at(probe, below);
        sum->distance += probe->area * fabs(below->height);
        s->weights[below->triangle].area += probe->area;
        s->weights[below->triangle].shadow += fabs(shadow);
    }
    s->waiting = 0;
    return STOKESLET_OK;
}

/* Cuts a triangle into order^2 like ones, and probes a random point of each. Their centers would
 * miss the ridges of the draft, always with the same sign. */
static stokeslet_status probe_triangle(survey *s, size_t triangle, size_t order, double weight,
                                       stokeslet_run *run) {
    for (size_t cell = 0; cell < order * order; cell++) {
        size_t i = cell / order, j = cell % order;
        double u, v;
        draw_in_triangle(&s->seed, &u, &v);
        u = (i + u) / order, v = (j + v) / order;
        if (i + j >= order)
            u = 1 - u, v = 1 - v;
        s->probes[s->waiting] = probe_at(s->draft->mesh, triangle, u, v);
        s->probes[s->waiting].area *= weight / (order * order);
        if (++s->waiting == BATCH)
            STOKESLET_TRY(flush(s, run));
    }
    return STOKESLET_OK;
}

static stokeslet_status probe_source(survey *s, stokeslet_run *run) {
    const stokeslet_mesh *mesh = s->draft->mesh;
    const stokeslet_surface *surface = s->draft->surface;
    /* Draft vertices stand for very different numbers of source ones: each gets enough probes. */
    STOKESLET_SCOPED uint32_t *crowds = NULL;
    STOKESLET_NEW(crowds, surface->vertex_count);
    for (size_t v = 0; v < mesh->info.vertices; v++)
        if (s->draft->homes[v] != NO_INDEX)
            crowds[s->draft->homes[v]]++;
    for (size_t t = 0; t < mesh->info.triangles; t++) {
        if (mesh->exposure[t] & STOKESLET_BURIED)
            continue;
        double crowd = 0;
        for (size_t k = 0; k < 3; k++)
            crowd += crowds[s->draft->homes[mesh->triangles[3 * t + k]]] / 3.0;
        double weight = fmax(1, crowd / MOST_PROBES_PER_TRIANGLE);
        if (stokeslet_random(&s->seed) * weight < 1)
            STOKESLET_TRY(
                probe_triangle(s, t, (size_t)ceil(sqrt(PROBES_PER_TRIANGLE / crowd)), weight, run));
    }
    return flush(s, run);
}

stokeslet_status stokeslet_measure_departures(const stokeslet_draft *draft, stokeslet_run *run) {
    stokeslet_surface *surface = draft->surface;
    STOKESLET_SCOPED_BY(release_survey) survey s = {.draft = draft};
    STOKESLET_NEW(surface->departures, surface->triangle_count);
    STOKESLET_NEW(s.probes, BATCH);
    STOKESLET_NEW(s.feet, BATCH);
    STOKESLET_NEW(s.weights, surface->triangle_count);
    STOKESLET_TRY(probe_source(&s, run));
    for (size_t t = 0; t < surface->triangle_count; t++)
        if (s.weights[t].shadow > 0) {
            /* Dividing by the probes' own area would bias the volume; it only tames slivers. */
            double area = vec3_norm(draft_area_normal(draft, t)) / 2;
            surface->departures[t].offset /= fmax(area, s.weights[t].shadow / 2);
            surface->departures[t].roughness /= s.weights[t].area;
            surface->departures[t].distance /= s.weights[t].area;
        }
    return STOKESLET_OK;
}
